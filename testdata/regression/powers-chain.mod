# Polynomial rows that share variables, with tiny slopes near zero.
# case: optimal 58.777906 ± 1e-3 within 609 iterations and 1592 factorizations
param n := 10; param a := 2; param s := 2;
var x {i in 1..3*n+2} := s * (1 + sin(i) / 2);
minimize f: sum {k in 0..n-1} ((x[3*k+1] - x[3*k+2])^4 + (x[3*k+2] + x[3*k+3] - a)^2 + (x[3*k+4] - 1)^2 + (x[3*k+5] - 1)^2);
s.t. first {k in 0..n-1}: x[3*k+1]^2 + 2 * x[3*k+2] = 0;
s.t. second {k in 0..n-1}: x[3*k+3]^2 + x[3*k+4] - 3 * x[3*k+5] = 0;
s.t. third {k in 0..n-1}: x[3*k+2]^2 - x[3*k+5] = 0;
