# A linear program whose solution lies far inside wide bounds.
# case: optimal 2135138.8 within 19 iterations and 20 factorizations
param n := 40; param a := 20000; param s := 0;
var make {1..n} >= 0, := s; var store {0..n} >= 0; var late {0..n} >= 0;
minimize cost: sum {t in 1..n} ((2 + sin(t)) * make[t] + 0.1 * store[t] + 3 * late[t]) + 100 * late[n];
s.t. balance {t in 1..n}: store[t] - late[t] = store[t-1] - late[t-1] + make[t] - a * (1.2 + cos(t / 3));
s.t. ramp {t in 2..n}: -a / 5 <= make[t] - make[t-1] <= a / 5;
s.t. first: store[0] + late[0] = 0;
