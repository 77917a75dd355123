# Some contact forces end at the tips of their cones.
# case: optimal 8.028231 within 692 iterations and 1836 factorizations
#   needs smoothing
#   needs the detection of cycles
# case n=2 a=0.23 s=2.1: optimal 6.8432554 within 492 iterations and 1348 factorizations
#   needs the limit on the growth of the error in SQP steps
#   needs a falling penalty
# case n=2 a=0.91 s=0.85: optimal 6.8432557 within 520 iterations and 932 factorizations
#   needs the count of relapses
# case n=2 a=0.21 s=1.5: optimal 6.8432554 within 173 iterations and 402 factorizations
#   needs the budget of restoration
#   needs a limit on crawling
param n := 4; param a := 0.5; param s := 1;
var slide {1..n, 1..2} := s; var press {1..n} := 3 * s;
minimize f: sum {i in 1..n} ((press[i] - 3 * cos(2 * i))^2 + sum {d in 1..2} (slide[i,d] - sin(i + d))^2);
s.t. cone {i in 1..n}: sqrt(slide[i,1]^2 + slide[i,2]^2) <= a * press[i];
