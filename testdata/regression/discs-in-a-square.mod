# Many nonconvex inequalities.
# case: optimal 0.25 within 36 iterations and 65 factorizations
# case n=14 s=0.31: optimal 0.11633651 within 44 iterations and 79 factorizations
#   needs a faster fall of μ
param n := 9; param s := 0.23;
var x {i in 1..n} >= 0, <= 1, := 0.5 + s * sin(i^2); var y {i in 1..n} >= 0, <= 1, := 0.5 + s * cos(3 * i);
var apart := 0;
maximize f: apart;
s.t. pair {i in 1..n, j in 1..i-1}: (x[i] - x[j])^2 + (y[i] - y[j])^2 >= apart;
