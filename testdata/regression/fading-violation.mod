# A chain of polynomial equations, whose violation can fall ever more slowly on a way to infinity.
# case: optimal 161.94755 within 340 iterations and 1400 factorizations
param k := 6; param a := 4;
var x {j in 1..4*k+1} := if j mod 4 = 1 then a else if j mod 4 = 2 then 1.5 else if j mod 4 = 3 then -1 else 0.5;
minimize f: sum {i in 0..k-1} ((x[4*i+1] - x[4*i+2])^2 + (x[4*i+2] - x[4*i+3])^2 + (x[4*i+3] - x[4*i+4])^4 + (x[4*i+4] - x[4*i+5])^4);
s.t. a1 {i in 0..k-1}: x[3*i+1] + x[3*i+2]^2 + x[3*i+3]^2 = 3;
s.t. a2 {i in 0..k-1}: x[3*i+2] + x[3*i+3]^2 + x[3*i+4] = 1;
s.t. a3 {i in 0..k-1}: x[3*i+1] * x[3*i+5] = 1;
