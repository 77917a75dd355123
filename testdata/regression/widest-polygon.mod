# The polygon of unit diameter with the most area.
# case: optimal 0.74913735 within 31 iterations and 59 factorizations
param n := 9; param s := 0.6;
var r {1..n} >= 0, <= 1, := s; var angle {i in 1..n} >= 0, <= 3.1416, := 3 * i / n;
maximize area: sum {i in 2..n} r[i] * r[i-1] * sin(angle[i] - angle[i-1]) / 2;
s.t. order {i in 2..n}: angle[i] >= angle[i-1];
s.t. width {i in 1..n, j in 1..i-1}: r[i]^2 + r[j]^2 - 2 * r[i] * r[j] * cos(angle[i] - angle[j]) <= 1;
