# A large problem whose solution has a negative curvature too slight to gain anything.
# case: optimal 36822.338 within 6 iterations and 10 factorizations
#   needs the neglect of slight curvature on large problems
param n := 60000; param s := 0.28;
var x {1..n} := log(2) + s; var y := 0;
minimize cost: sum {j in 1..n} (exp(x[j]) - 2 * x[j]) + y^4 - 1e-6 * y^2;
