# Complementary pairs, whose gradients vanish while the battery rests.
# case: optimal -323.75077 within 177 iterations and 268 factorizations
#   needs damping of the multipliers
param n := 24; param a := 25; param s := 0;
var charge {1..n} >= 0, <= 2, := s; var release {1..n} >= 0, <= 2, := s; var level {0..n} >= 0, <= 7;
minimize cost: sum {t in 1..n} (40 + a * cos(0.3 * t) + 9 * sin(1.7 * t)) * (charge[t] - release[t]);
s.t. stores {t in 1..n}: level[t] = level[t-1] + 0.9 * charge[t] - 1.1 * release[t];
s.t. either {t in 1..n}: charge[t] * release[t] = 0;
s.t. empty: level[0] = 0;
