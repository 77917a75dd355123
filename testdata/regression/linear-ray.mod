# An unbounded linear program.
# case: unbounded within 7 iterations and 8 factorizations
param n := 5; param a := 1; param s := 1;
var x {1..n} >= 0, := s;
maximize f: sum {i in 1..n} x[i] / i;
s.t. near {i in 2..n}: -a <= x[i] - 0.7 * x[i-1] <= a;
