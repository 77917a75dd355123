# A throw whose speed has no limit, so that its range grows along a curve.
# case: unbounded within 97 iterations and 314 factorizations
# case a=8.4 s=2.9: unbounded within 134 iterations and 335 factorizations
#   needs restoration far out
#   needs the violation's ceiling
#   needs a ceiling that grows far out
param a := 9.81; param s := 1;
var v >= 0, := s; var rise >= 0.1, <= 1.5, := s / 2; var range >= 0, := s;
maximize far: range;
s.t. lands: a * range = 2 * v^2 * sin(rise) * cos(rise);
