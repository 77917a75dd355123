# Two convex sets that do not meet.
# case: infeasible within 23 iterations and 96 factorizations
# case n=5 a=1.9 s=1.7: infeasible within 21 iterations and 76 factorizations
#   needs an early raise of the penalty
# case n=4 a=2.5 s=47: infeasible within 27 iterations and 83 factorizations
#   needs a raise when the violation outlasts μ
param n := 4; param a := 2; param s := 5;
var x {1..n} := s;
minimize f: sum {i in 1..n} i * x[i];
s.t. near: sum {i in 1..n} x[i]^2 <= 1;
s.t. far: sum {i in 1..n} (x[i] - a)^2 <= 1;
