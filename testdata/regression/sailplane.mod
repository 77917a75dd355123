# The longest glide through a thermal, with a free final time.
# case: optimal 1364.9998 within 40 iterations and 63 factorizations
#   needs a ceiling for μ among nonlinear rows
param n := 31; param a := 2.7; param s := 0.71;
var step >= 0, := s; var x {i in 0..n} >= 0, := 13 * s * i; var y {i in 0..n} := 1000 - 100 * i / n;
var u {0..n} >= 0, := 13; var v {0..n} := -1.3; var lift {0..n} >= 0, <= 1.4, := 0.7;
var q {i in 0..n} = (x[i] / 100 - 2.5)^2;
var w {i in 0..n} = v[i] - a * (1 - q[i]) * exp(-q[i]);
var speed {i in 0..n} = sqrt(u[i]^2 + w[i]^2);
var drag {i in 0..n} = 0.035 + 0.07 * lift[i]^2;
var au {i in 0..n} = -0.08 * speed[i] * (lift[i] * w[i] + drag[i] * u[i]);
var av {i in 0..n} = 0.08 * speed[i] * (lift[i] * u[i] - drag[i] * w[i]) - 9.81;
maximize far: x[n];
s.t. east {i in 1..n}: x[i] = x[i-1] + step * (u[i] + u[i-1]) / 2;
s.t. up {i in 1..n}: y[i] = y[i-1] + step * (v[i] + v[i-1]) / 2;
s.t. ahead {i in 1..n}: u[i] = u[i-1] + step * (au[i] + au[i-1]) / 2;
s.t. rises {i in 1..n}: v[i] = v[i-1] + step * (av[i] + av[i-1]) / 2;
s.t. leaves: x[0] = 0;
s.t. heights {i in {0, n}}: y[i] = 1000 - 100 * i / n;
s.t. forward {i in {0, n}}: u[i] = 13;
s.t. sinking {i in {0, n}}: v[i] = -1.3;
