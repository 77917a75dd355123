# A free final time, and bang-bang control against drag.
# case: optimal 31.197084 within 33 iterations and 57 factorizations
#   needs rows taken as bounds
#   needs pooled units
param n := 50; param a := 300; param s := 1;
var time >= 0.01, := s; var x {0..n}; var v {0..n}; var u {1..n} >= -2, <= 1;
minimize f: time;
s.t. moves {i in 1..n}: x[i] = x[i-1] + time / n * (v[i] + v[i-1]) / 2;
s.t. pushes {i in 1..n}: v[i] = v[i-1] + time / n * (u[i] - 0.002 * v[i-1]^2);
s.t. ends {i in {0, n}}: x[i] = a * i / n;
s.t. rests {i in {0, n}}: v[i] = 0;
