g3 1 1 0	# every segment that the reader accepts
 3 5 2 1 1	# variables, rows, objectives, ranges, equalities
 2 1
 0 0
 3 3 3
 0 0 0 1
 0 0 0 0 0
 9 4	# entries of J and G
 0 0
 2 0 0 0 0	# defined variables
S0 1 priority
1 7
S4 1 scaling_factor
2 0.5
S5 1 scaling_factor
1 4
S6 1 scaling_factor
0 10
S4 1 ipopt_zL_in
0 0.25
V3 1 0	# p = 2 x + y z
0 2
o2
v1
v2
V4 1 0	# q = 3 p + p^2
3 3
o5
v3
s2
C0	# q - 70000
o1
v4
l70000
C1	# p + x y + 1.5
o54
3
v3
o2
v0
v1
n1.5
C2
n0
C3
n0
C4
n2
O0 1	# maximise x q
o2
v0
v4
O1 0
o44
v0
d1
1 -2
x2
0 1
2 3
r
0 -1 1
1 5
2 -5
3
4 2
b
0 0 10
3
2 1e-3
k2
3
6
J0 3
0 0
1 0
2 0
J1 3
0 0
1 -1
2 0
J2 2
0 1
2 2.5
J3 1
1 1
G0 3
0 0
1 0
2 4
G1 1
0 0
