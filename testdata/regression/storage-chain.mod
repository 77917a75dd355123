# Linear rows whose solution lies far from a start on the bounds.
# case: optimal 22012.895 within 24 iterations and 28 factorizations
param n := 30; param a := 1e5; param s := 0;
var make {1..n} >= 0, := s; var keep {0..n} >= 0, := s; var plant {0..n} >= 0, := s; var build {1..n} >= 0, := s;
minimize cost: sum {t in 1..n} 0.9^t * (build[t] + 0.02 * keep[t] + 0.1 * make[t]);
s.t. stock {t in 1..n}: keep[t] = keep[t-1] + make[t] - 3 * build[t] - (if t > n / 2 then a else 0);
s.t. able {t in 1..n}: make[t] <= 4 * plant[t-1];
s.t. grows {t in 1..n}: plant[t] = plant[t-1] + build[t];
s.t. seed: plant[0] + keep[0] <= 2;
