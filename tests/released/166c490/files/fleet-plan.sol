Route #1: 2 3 1 4 1 6
Route #2: 5
Cost 166.145
