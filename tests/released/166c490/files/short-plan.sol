Route #1: 12 2 7 0 11 8 9 10 5 0 6
Unassigned: 3 4 13
Cost 41556.98
