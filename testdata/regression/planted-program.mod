# An LP or a convex QP with a known solution of the given size, in units that span so many decades. Its equalities
# may be stated as two inequalities each (split), or again as sums (summed), and a last row may contradict others by miss.
# case n=80 size=1e6 decades=3 curved=10 split=19 seed=8: optimal 230138 within 30 iterations and 56 factorizations
#   needs predictor-corrector steps
# case n=80 decades=6 split=8 summed=10 seed=9: optimal -0.998191 within 23 iterations and 24 factorizations
#   needs the deep start of an LP
# case n=80 size=1000 box=2 decades=6 split=8 summed=10 seed=9: optimal -998.191 within 19 iterations and 20 factorizations
#   needs a start as deep as the boxes are wide
# case n=80 size=1e6 box=2 decades=6 split=8 summed=10 seed=7: optimal 1752378 within 19 iterations and 28 factorizations
#   needs residuals that fall no faster than μ
# case size=1e6 decades=6 curved=10 split=19 seed=8: optimal -123244.5 within 38 iterations and 66 factorizations
#   needs the regularisation of a convex problem
# case n=80 size=1000 box=2 decades=6 split=8 miss=1 seed=9: infeasible within 29 iterations and 35 factorizations
#   needs restoration after huge duals
#   needs rows in one variable that stay rows during restoration
# case n=80 size=1e8 split=19 miss=1 seed=20: infeasible within 173 iterations and 261 factorizations
#   needs the end of predictor-corrector steps at a jam
# case n=60 size=1e6 split=8 seed=22: optimal -53418.5 within 23 iterations and 30 factorizations
#   needs linear damping
param n := 40; param size := 1; param box := 0; param decades := 0; param curved := 0;
param split := 0; param summed := 0; param miss := 0; param seed := 1;
param m := n div 2;
param draw {k in 1..4, j in 1..n} := ((seed + 7 * k + j) * (31 + 17 * k + 13 * j) mod 101) / 100;
param unit {j in 1..n} := 10^(decades * (draw[1,j] - 0.5));
param best {j in 1..n} := if draw[2,j] < 0.55 then 0 else size * draw[3,j];
param a {i in 1..m, j in 1..n} := if (3 * i + 5 * j + i * j) mod 7 = 0 or j = 2 * i then draw[4, 1 + (i * j + i) mod n] - 0.405 else 0;
param b {i in 1..m} := sum {j in 1..n} a[i,j] * best[j];
param c {j in 1..n} := sum {i in 1..m} a[i,j] * (draw[1,i] - 0.5) + (if best[j] = 0 then draw[4,j] else 0);
var x {j in 1..n} >= 0, <= if box > 0 then box * size * unit[j] else Infinity;
var row {i in 1..m} = sum {j in 1..n} a[i,j] * x[j] / unit[j];
minimize cost: sum {j in 1..n} c[j] * x[j] / unit[j] + sum {j in 1..curved} (x[j] / unit[j] - best[j])^2 / size;
s.t. equal {i in split+1..m}: row[i] = b[i];
s.t. above {i in 1..split}: row[i] >= b[i];
s.t. below {i in 1..split}: row[i] + row[m] <= b[i] + b[m];
s.t. again {i in 1..summed}: row[i] + 0.3 * row[i+1] = b[i] + 0.3 * b[i+1];
s.t. against {i in 1..1: miss > 0}: row[1] + row[2] - row[m] <= b[1] + b[2] - b[m] - miss;
