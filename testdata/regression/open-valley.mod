# A convex problem that is unbounded along a direction of all its variables, in units that span so many decades.
# Its rows hold only around the point far, and are linear if bent is 0.
# case n=24 decades=10 seed=7: unbounded within 16 iterations and 32 factorizations
#   needs the ray from inverse iteration
# case decades=10 power=4 seed=9: unbounded within 17 iterations and 40 factorizations
#   needs a ray kept until a point is feasible
# case decades=4 bent=1 far=1000 seed=7: unbounded within 38 iterations and 86 factorizations
#   needs restoration from the best point
#   needs new scales after a ray
param n := 12; param decades := 0; param power := 2; param bent := 0; param far := 0; param seed := 1;
param draw {k in 1..3, j in 1..n} := ((seed + 7 * k + j) * (31 + 17 * k + 13 * j) mod 101) / 100;
param unit {j in 1..n} := 2^round(3.3 * decades * (draw[1,j] - 0.5));
var x {j in 1..n} >= if j mod 3 = 0 then (far - 1) * unit[j] else -Infinity;
var step {j in 1..n-1} = x[j] / unit[j] - x[j+1] / unit[j+1] + draw[2,j];
var level {j in 1..n} = x[j] / unit[j] - far;
var side {j in 1..n-2} >= 0;
minimize cost: sum {j in 1..n-1} step[j]^power + sum {j in 1..n-2} side[j] - level[1];
s.t. tie {j in 1..n-2: j mod 2 = 0}: step[j] + 2 * step[j+1] = side[j] - draw[3,j];
s.t. cap {j in 1..n-2: j mod 2 = 1}: step[j] - side[j] + bent * (side[j] + step[j+1] - far)^4 <= -draw[3,j];
