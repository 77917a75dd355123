# The weights of late years fall by nine orders of magnitude, while their quantities grow by five.
# case: optimal -5.7001453 within 156 iterations and 191 factorizations
#   needs a least μ that suits the balance
#   needs a limit on the wait for μ
#   needs less regularisation for large variables
param n := 200; param a := 1.04; param s := 1;
var stock {0..n+1} >= 0, := s;
var harvest {0..n} >= 1e-8, := s;
maximize worth: sum {t in 0..n} 0.9^t * log(harvest[t]);
s.t. regrowth {t in 0..n}: harvest[t] + stock[t+1] = min(a, 1.06)^t * stock[t]^0.4;
s.t. first: stock[0] = 0.2;
