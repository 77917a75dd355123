# A limit that should have been zero is no evidence of a unit.
# case: optimal 103.20085 within 12 iterations and 13 factorizations
#   needs noise left out of the units
param n := 12; param a := 3e-15; param s := 0;
var buy {1..n} >= 0, := s; var blend {1..n} >= 0; var sell {1..n} >= 0;
maximize profit: sum {i in 1..n} ((3 + sin(i)) * sell[i] - buy[i] - 0.1 * blend[i]);
s.t. mixes {i in 1..n}: blend[i] - 0.6 * buy[i] - 0.3 * buy[i mod n + 1] <= a;
s.t. sells {i in 1..n}: sell[i] - blend[i] = a;
s.t. budget: sum {i in 1..n} (1 + i / n) * buy[i] <= 50;
