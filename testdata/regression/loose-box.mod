# A convex quadratic with bounds alone, of which the upper ones are loose.
# case: optimal -0.065576649 within 14 iterations and 17 factorizations
#   needs a shallow start without rows
param n := 30; param a := 5; param s := 1e6;
var u {i in 0..n, j in 0..n} >= 0, <= if i in {0, n} or j in {0, n} then 0 else s;
minimize energy: sum {i in 1..n, j in 1..n} ((u[i,j] - u[i-1,j])^2 / 2 + (u[i,j] - u[i,j-1])^2 / 2 - a * sin(6.28 * i / n) * u[i,j] / n^2);
