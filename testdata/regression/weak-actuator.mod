# A target that only huge multipliers can hold.
# case: optimal 1389771.4 within 22 iterations and 34 factorizations
param n := 30; param a := 1000; param s := 1;
var x {0..n} := s; var v {0..n}; var u {1..n} >= -3 * a, <= 3 * a;
minimize effort: sum {i in 1..n} (u[i]^2 / n + 100 * cos(3 * x[i]));
s.t. moves {i in 1..n}: x[i] = x[i-1] + 2 * v[i] / n;
s.t. pushed {i in 1..n}: v[i] = v[i-1] + 2 * (u[i] / a - sin(x[i]) - v[i]^3) / n;
s.t. ends {i in {0, n}}: x[i] = 1.2 * i / n;
s.t. rests {i in {0, n}}: v[i] = 0;
