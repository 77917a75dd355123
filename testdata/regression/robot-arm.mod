# Joint angles that reach a target, from a stretched arm.
# case: optimal 3.01239 within 29 iterations and 74 factorizations
# case n=6 a=0.29 s=0.073: optimal 4.3197858 within 17 iterations and 55 factorizations
#   needs a short reach for regularised barrier steps
param n := 6; param a := 0.5; param s := 0;
var q {1..n} >= -1.5, <= 1.5, := s;
minimize bent: sum {i in 1..n} q[i]^2;
s.t. east: sum {i in 1..n} cos(sum {j in 1..i} q[j]) = a * n;
s.t. north: sum {i in 1..n} sin(sum {j in 1..i} q[j]) = 0;
