# The best place lies on one of the sites, at the kink of a norm.
# case: optimal 15.916024 within 415 iterations and 545 factorizations
param n := 5; param a := 6; param s := 3;
var x := s; var y := -s;
minimize distance: sum {i in 1..n} (if i = 1 then a else 1) * sqrt((x - i * cos(i))^2 + (y - i * sin(i))^2);
