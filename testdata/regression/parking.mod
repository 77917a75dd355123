# A car that must move sideways, from a start at rest.
# case: optimal 0.28107323 within 44 iterations and 111 factorizations
#   needs a unit of curvature that follows the gradient
#   needs an equilibrated shift
# case n=29 a=0.65 s=0.02: optimal 0.26175242 within 83 iterations and 153 factorizations
#   needs a hundredfold raise
# case n=51 a=0.7 s=0.01: optimal 0.22049775 within 285 iterations and 545 factorizations
#   needs a shallow start at a second hand-over
# case n=45 a=0.94 s=0.014: optimal 0.26740789 within 175 iterations and 510 factorizations
#   needs a stricter test of progress for barrier steps
# case n=32 a=1.2 s=0.046: optimal 0.32197716 within 66 iterations and 132 factorizations
#   needs a shift held after a blocked step
param n := 25; param a := 1; param s := 0.1;
var x {0..n}; var y {0..n}; var heading {0..n}; var speed {1..n} >= -1, <= 1, := s; var steer {1..n} >= -0.6, <= 0.6;
minimize effort: sum {i in 1..n} (speed[i]^2 + steer[i]^2) / n;
s.t. east {i in 1..n}: x[i] = x[i-1] + 10 / n * speed[i] * cos(heading[i]);
s.t. north {i in 1..n}: y[i] = y[i-1] + 10 / n * speed[i] * sin(heading[i]);
s.t. turns {i in 1..n}: heading[i] = heading[i-1] + 10 / n * speed[i] * tan(steer[i]);
s.t. beside {i in {0, n}}: y[i] = a * i / n;
s.t. level {i in {0, n}}: x[i] = 0;
s.t. parallel {i in {0, n}}: heading[i] = 0;
