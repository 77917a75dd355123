# One smooth maximum of many loads, which is flat at the start and steep nearby.
# case: optimal 4.2989307 within 27 iterations and 36 factorizations
#   needs the limit on the growth of the error in barrier steps
# case n=45 a=5.8 s=0.71: optimal 6.0600497 within 23 iterations and 31 factorizations
#   needs Newton's direction after Mehrotra's
# case n=58 a=30 s=2.5: optimal 5.7663541 within 54 iterations and 62 factorizations
#   needs corrections of barrier steps
#   needs regularisation after short barrier steps
# case n=35 a=8.9 s=1.2: optimal 3.9500565 within 47 iterations and 55 factorizations
#   needs a lift of μ at a jam
# case n=46 a=7 s=1.5: optimal 5.6610041 within 28 iterations and 37 factorizations
#   needs short barrier steps corrected in full
param n := 40; param a := 12; param s := 0.3;
var width {1..n} >= 0.01, <= 2, := min(s, 1.5);
minimize weight: sum {i in 1..n} (1 + i / n) * width[i];
s.t. peak: log(sum {i in 1..n} exp(a * (0.0005 * i / n / width[i]^3 - 1))) <= 0;
