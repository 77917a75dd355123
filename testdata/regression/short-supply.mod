# Linear rows that conflict.
# case: infeasible within 10 iterations and 17 factorizations
param n := 6; param a := 11;
var ship {1..n, 1..n} >= 0;
minimize cost: sum {i in 1..n, j in 1..n} (1 + (i * j) mod 5) * ship[i,j];
s.t. supply {i in 1..n}: sum {j in 1..n} ship[i,j] <= 10;
s.t. demand {j in 1..n}: sum {i in 1..n} ship[i,j] >= a;
