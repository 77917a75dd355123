# A linear economy whose outputs grow far beyond the start.
# case: optimal 354.75751 within 54 iterations and 61 factorizations
param n := 40; param a := 0.3; param s := 1;
var stock {0..n, 1..2} >= 0, := s; var build {1..n, 1..2} >= 0; var use {1..n} >= 0;
maximize welfare: sum {t in 1..n} 0.9^t * log(1 + use[t]) + 1e-3 * stock[n,2];
s.t. grows {t in 1..n, k in 1..2}: stock[t,k] = 0.95 * stock[t-1,k] + build[t,k];
s.t. makes {t in 1..n}: build[t,1] + build[t,2] <= a * stock[t-1,1];
s.t. feeds {t in 1..n}: use[t] <= stock[t-1,2];
s.t. first {k in 1..2}: stock[0,k] = 100;
