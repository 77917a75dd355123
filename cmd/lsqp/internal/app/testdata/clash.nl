g3 1 1 0	# x + y >= 3 and x + y <= 1 contradict each other; y <= 100 has no part in it
 2 3 1 0 0
 0 1
 0 0
 0 1 0
 0 0 0 1
 0 0 0 0 0
 5 1
 0 0
 0 0 0 0 0
C0
n0
C1
n0
C2
n0
O0 0
o5
v0
n2
r
2 3
1 1
1 100
b
3
3
k1
2
J0 2
0 1
1 1
J1 2
0 1
1 1
J2 1
1 1
G0 1
0 0
