# One of the balances follows from the others.
# case: optimal 0.2564334 within 35 iterations and 69 factorizations
# case n=11 a=0.96 s=0.4: optimal 0.43660927 within 49 iterations and 77 factorizations
#   needs corrections that keep the duals' direction
param n := 6; param a := 1; param s := 1;
var price {1..n} >= 0.001, := s; var income {1..2} := 1;
minimize f: sum {i in 1..n} (price[i] - 1)^2;
s.t. earns {k in 1..2}: income[k] = sum {i in 1..n} price[i] * a * (1 + (i + k) mod 3);
s.t. clears {i in 1..n}: sum {k in 1..2} (income[k] * (if k = 1 then i else n + 1 - i) / (n * (n + 1) / 2) / price[i] - a * (1 + (i + k) mod 3)) = 0;
