# The objective is undefined on the bounds, where the start lies.
# case: optimal -2.9919596 within 12 iterations and 15 factorizations
# case n=14 a=19: infeasible within 31 iterations and 41 factorizations
#   needs restoration
param n := 30; param a := 8;
var p {1..n} >= 0, := 0;
minimize f: sum {i in 1..n} p[i] * log(p[i]);
s.t. total: sum {i in 1..n} p[i] = 1;
s.t. mean: sum {i in 1..n} i * p[i] = a;
