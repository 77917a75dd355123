# Parameters that differ by six orders of magnitude.
# case: optimal 352.37889 within 174 iterations and 254 factorizations
# case n=38 a=3600 s=10: optimal 0.1333708 within 194 iterations and 305 factorizations
#   needs new scales
# case n=9 a=2300 s=12: optimal 6.4651166e-05 within 129 iterations and 194 factorizations
#   needs a floor under the shift
param n := 16; param a := 5000; param s := 2;
param y {i in 1..n} := 0.007 * exp(a / (330 + 6 * i)) * (1 + 0.001 * sin(i^2));
var gain := 0.02 * s; var slope := 0.8 * a * s; var shift := 250 * s;
minimize misfit: sum {i in 1..n} (gain * exp(slope / (shift + 6 * i)) - y[i])^2;
