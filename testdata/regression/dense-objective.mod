# A dense objective among many linear inequalities, where a factorization costs more than a solve.
# case: optimal -75.389265 within 24 iterations and 27 factorizations
#   needs centrality correctors of blocked barrier steps
param n := 500; param m := 500; param a := 0.36; param s := 3; param w := 0.5; param r := 760; param box := 100; param seed := 1;
param draw {i in 0..4, j in 1..n} := ((seed + 7 * i + j) * (31 + 17 * i + 13 * j) mod 1009) / 504 - 1;
var x {1..n} >= 0, <= box, := s;
minimize cost: sum {j in 1..n} 10^(w * draw[3,j]) * (a * x[j]^2 + draw[1,j] * x[j]) + (sum {j in 1..n} draw[0,j] * x[j])^2 / n;
s.t. round: sum {j in 1..n} (x[j] - draw[4,j])^2 <= r * n;
s.t. flat {i in 1..m}: sum {l in 1..6} draw[2, (i * l + l) mod n + 1] * x[(i * (2 * l + 1) + l^3) mod n + 1] <= 1;
