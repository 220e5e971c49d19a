Route #1: 5 11 8 3 2
Route #2: 6 4 9 7
Route #3: 10 1
Cost 1806
