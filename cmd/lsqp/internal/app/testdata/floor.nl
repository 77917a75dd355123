g3 1 1 0	# min x^2 + y^2 with x + y >= 3 and x <= 1; at (1, 2) the duals are 4 and -2
 2 1 1 0 0
 0 1
 0 0
 0 2 0
 0 0 0 1
 0 0 0 0 0
 2 2
 0 0
 0 0 0 0 0
C0
n0
O0 0
o0
o5
v0
n2
o5
v1
n2
x2
0 -4
1 9
r
2 3
b
1 1
3
k1
1
J0 2
0 1
1 1
G0 2
0 0
1 0
