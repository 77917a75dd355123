# An arm that is too short for its target.
# case: infeasible within 3 iterations and 3 factorizations
# case n=8 a=0.93 s=3.1: optimal 0.21830632 within 68 iterations and 212 factorizations
#   needs restoration in place of a huge penalty
# case n=5 a=0.76 s=3.5: optimal 1.7542314 within 73 iterations and 198 factorizations
#   needs the checkpoint
#   needs restarts of the QP's barrier
param n := 4; param a := 1.2; param s := 0.4;
var q {1..n} >= -2, <= 2, := s;
minimize bent: sum {i in 1..n} q[i]^2;
s.t. east: sum {i in 1..n} cos(sum {j in 1..i} q[j]) = a * n;
s.t. north: sum {i in 1..n} sin(sum {j in 1..i} q[j]) = 1;
