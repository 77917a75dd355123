# A square system of phase equilibria, from a start with the wrong phases.
# case: optimal 0 within 12 iterations and 27 factorizations
# case n=4 a=630 s=0.021: optimal 0 within 23 iterations and 33 factorizations
#   needs a ceiling for μ in plain Newton steps
# case n=7 a=730 s=0.38: optimal 0 within 65 iterations and 82 factorizations
#   needs μ held through short steps
# case n=7 a=160 s=0.053: optimal 0 within 35 iterations and 51 factorizations
#   needs elastic rows after Newton steps
param n := 5; param a := 360; param s := 0.2;
var liquid {1..n} >= 0, <= 1, := s; var vapour {1..n} >= 0, <= 1, := s; var share >= 0, <= 1, := 0.9; var heat >= 250, <= 600, := a;
s.t. mass {i in 1..n}: (1 - share) * liquid[i] + share * vapour[i] = 1 / n;
s.t. phase {i in 1..n}: vapour[i] = liquid[i] * exp(12 - (3500 + 1500 * i / n) / heat + 1.5 * (1 - liquid[i])^2);
s.t. sums: sum {i in 1..n} (liquid[i] - vapour[i]) = 0;
s.t. energy: heat + 200 * share = 420;
