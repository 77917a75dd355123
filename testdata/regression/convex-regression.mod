# Second differences make the rows nearly dependent.
# case: optimal 0.70272579 within 16 iterations and 19 factorizations
param n := 150; param a := 0.1;
var x {1..n};
minimize misfit: sum {i in 1..n} (x[i] - (i / n - 0.4)^2 - a * sin(i^2))^2;
s.t. convex {i in 2..n-1}: x[i-1] - 2 * x[i] + x[i+1] >= 0;
