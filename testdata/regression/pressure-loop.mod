# A square system whose Newton step points through a bound.
# case: optimal 0 within 104 iterations and 172 factorizations
param n := 8; param a := 3; param s := 1;
var p {0..n} >= 0.1, := s; var q {1..n} >= 0, := s;
s.t. drop {i in 1..n}: log(p[i-1] / p[i]) = q[i]^1.8 / (a * n) + 0.1 * sin(3 * p[i]);
s.t. leak {i in 2..n}: q[i] = q[i-1] - 0.1 * sqrt(p[i-1]);
s.t. source: p[0] = 10;
s.t. sink: q[n] = p[n]^2;
