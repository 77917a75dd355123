# Bilinear blending, from a start where the products have no slope.
# case: optimal 900 within 103 iterations and 172 factorizations
# case n=5 a=88 s=0.77: optimal 968 within 139 iterations and 245 factorizations
#   needs refitted slacks
param n := 4; param a := 100; param s := 0;
var feed {1..n, 1..2} >= 0, := s; var sale {1..2, 1..n} >= 0, := s; var quality {1..2} >= 1, <= 4;
maximize profit: sum {k in 1..2, i in 1..n} ((16 - 6 * i / n) * sale[k,i] - (17 - 12 * i / n) * feed[i,k]);
s.t. mass {k in 1..2}: sum {i in 1..n} feed[i,k] = sum {i in 1..n} sale[k,i];
s.t. sulphur {k in 1..2}: sum {i in 1..n} (1 + 3 * i / n) * feed[i,k] = quality[k] * sum {i in 1..n} sale[k,i];
s.t. grade {i in 1..n}: sum {k in 1..2} (quality[k] - 1.5 - 2 * i / n) * sale[k,i] <= 0;
s.t. market {i in 1..n}: sum {k in 1..2} sale[k,i] <= a;
