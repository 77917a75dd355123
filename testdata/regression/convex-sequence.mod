# The convex sequence nearest to a wave. Its rows are inequalities, and nearly dependent.
# case: optimal 3937.9111 within 64 iterations and 66 factorizations
#   needs centrality correctors
#   needs the light regularisation of inequalities
param n := 9000; param waves := 3;
var x {0..n};
minimize misfit: sum {i in 0..n} (x[i] - sin(6.283 * waves * i / n) - 0.1 * sin(i))^2;
s.t. bends {i in 1..n-1}: x[i-1] - 2 * x[i] + x[i+1] >= 0;
