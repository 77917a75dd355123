# The objective falls ever faster along a row.
# case: unbounded within 6 iterations and 19 factorizations
#   needs the test for a ray
#   needs doubled steps
param a := 1; param s := 1;
var x := s; var y := 0;
minimize f: y^2 - a * x^2;
s.t. line: x - 2 * y >= 1;
