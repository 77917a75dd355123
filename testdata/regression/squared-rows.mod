# Each row is a square, so its gradient vanishes where it holds.
# case: optimal 0.57802874 ± 2e-5 within 118 iterations and 268 factorizations
#   needs the detection of degeneracy
#   needs the classical penalty update
param n := 9; param a := 1; param s := 2;
var x {i in 1..n} := s * cos(i);
minimize f: sum {i in 1..n} (x[i] - a * i / n)^2;
s.t. square {i in 1..n-1 by 2}: (x[i] + x[i+1]^2 - 1)^2 = 0;
