# A minimax fit as an ill-conditioned linear program.
# case: optimal 0.013345327 within 17 iterations and 19 factorizations
param n := 8; param a := 1; param s := 0;
var c {0..n} := s; var worst := 0;
minimize f: worst;
s.t. above {i in 0..60}: sum {j in 0..n} c[j] * (a * i / 60)^j - sqrt(i / 60) <= worst;
s.t. below {i in 0..60}: sum {j in 0..n} c[j] * (a * i / 60)^j - sqrt(i / 60) >= -worst;
