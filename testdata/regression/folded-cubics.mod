# A square system with a fold between the start and each root.
# case: optimal 0 within 617 iterations and 3959 factorizations
#   needs restarts
#   needs the nonmonotone search
# case n=4 a=1.3 s=3.1: optimal 0 within 61 iterations and 119 factorizations
#   needs an end to raises in vain
#   needs a restart by barrier steps
param n := 3; param a := 2; param s := 0.5;
var x {1..n} >= -5, <= 5, := s;
s.t. cubic {i in 1..n}: x[i]^3 - a * x[i] + 0.01 * i * x[i mod n + 1] = -2;
