# The highest flight on a load of fuel, with a singular arc.
# case: optimal 1.0113048 within 61 iterations and 92 factorizations
# case n=84 a=690 s=2: optimal 1.0064168 within 227 iterations and 432 factorizations
#   needs a second hand-over
# case n=61 a=640 s=1.2: optimal 1.0067818 within 97 iterations and 138 factorizations
#   needs a falling μ as progress
param n := 40; param a := 300; param s := 1;
var step >= 0, := s / n; var h {0..n} >= 1, := 1; var v {i in 0..n} >= 0, := i / n * (1 - i / n);
var m {i in 0..n} >= 0.6, <= 1, := 1 - 0.4 * i / n; var thrust {1..n} >= 0, <= 3, := 1.5;
maximize top: h[n];
s.t. climbs {i in 1..n}: h[i] = h[i-1] + step * (v[i] + v[i-1]) / 2;
s.t. pushes {i in 1..n}: v[i] = v[i-1] + step * ((thrust[i] - a * v[i]^2 * exp(400 * (1 - h[i]))) / m[i] - 1 / h[i]^2);
s.t. burns {i in 1..n}: m[i] = m[i-1] - 2 * step * thrust[i];
s.t. ground: h[0] = 1;
s.t. rests: v[0] = 0;
s.t. full: m[0] = 1;
