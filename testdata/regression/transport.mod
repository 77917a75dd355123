# A degenerate linear program with a dependent row.
# case: optimal 160 within 12 iterations and 13 factorizations
param n := 9; param a := 10;
var ship {1..n, 1..n} >= 0;
minimize cost: sum {i in 1..n, j in 1..n} (1 + (i * j + 2 * i) mod 7) * ship[i,j];
s.t. supply {i in 1..n}: sum {j in 1..n} ship[i,j] = a;
s.t. demand {j in 1..n}: sum {i in 1..n} ship[i,j] = a;
