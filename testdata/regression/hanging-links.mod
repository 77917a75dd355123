# Rigid links under their weight, from a start that is far too short.
# case: optimal -85.53067 within 14 iterations and 136 factorizations
# case n=36 a=0.28 s=0.017: optimal -317.0407 within 28 iterations and 201 factorizations
#   needs the hand-over of a problem with only equalities
#   needs regularisation in place of short steps
# case n=22 a=0.32 s=0.27: optimal -117.37969 within 37 iterations and 385 factorizations
#   needs a limit on the QP's interior steps
param n := 20; param a := 0.6; param s := 0.1;
var x {i in 0..n} := a * i; var y {i in 0..n} := -s * min(i, n - i);
minimize height: sum {i in 1..n} y[i];
s.t. link {i in 1..n}: (x[i] - x[i-1])^2 + (y[i] - y[i-1])^2 = 1;
s.t. left: x[0] = 0;
s.t. right: x[n] = a * n;
s.t. level {i in {0, n}}: y[i] = 0;
