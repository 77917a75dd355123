# Fourth differences on a fine mesh, whose rows are nearly dependent.
# case: optimal 0.39087829 within 20 iterations and 23 factorizations
# case n=360 a=3.6 s=0.52: optimal 0.4234304 within 25 iterations and 37 factorizations
#   needs a Krylov method after refinement
#   needs weighted rows in refinement
#   needs other regularisations
param n := 150; param a := 5; param s := 0.1;
var y {-1..n+2} := s; var load {1..n} >= -a * 100, <= a * 100;
minimize misfit: sum {i in 1..n} ((y[i] - sin(6 * i / n))^2 + 1e-7 * load[i]^2) / n;
s.t. bends {i in 1..n}: y[i-2] - 4 * y[i-1] + 6 * y[i] - 4 * y[i+1] + y[i+2] + (a * y[i]^3 - load[i]) / n^4 = 0;
s.t. clamped {i in {-1, 0, n+1, n+2}}: y[i] = 0;
