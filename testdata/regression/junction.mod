# A square system with steep exponentials.
# case: optimal 0 within 19 iterations and 29 factorizations
#   needs the filter
param n := 40; param a := 10; param s := 0;
var u {0..n} >= -5, <= a + 5, := s;
s.t. charge {i in 1..n-1}: n^2 / 400 * (u[i-1] - 2 * u[i] + u[i+1]) = exp(4 * (u[i] - a)) - exp(-4 * u[i]) + if 2 * i < n then 1 else -1;
s.t. ends {i in {0, n}}: u[i] = a * i / n;
