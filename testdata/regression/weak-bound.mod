# The steps end on a bound with a multiplier of zero, and the curvature off that bound is negative.
# case: optimal -2.4066524 within 20 iterations and 40 factorizations
#   needs the second-order test at a weakly active bound
# case a=2: optimal -0.96072658 within 13 iterations and 33 factorizations
#   needs a dual within the remaining error to count as zero
param a := 4;
var x >= 0, <= 1, := 0.1; var y := 2;
minimize f: (y - 1)^2 + (y - 1)^4 + a * x * (y - 1) - x^2 / 4;
