g3 1 1 0	# log(x) >= 0 with x in [-2, -1], where it is nowhere defined
 1 1 1 0 0
 1 0
 0 0
 1 0 0
 0 0 0 1
 0 0 0 0 0
 1 1
 0 0
 0 0 0 0 0
C0
o43
v0
O0 0
n0
r
2 0
b
0 -2 -1
k0
J0 1
0 0
G0 1
0 1
