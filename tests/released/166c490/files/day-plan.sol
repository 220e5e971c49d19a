Route #1: 10 3 13
Route #2:
Route #3: 7 12 2 11 8 0 9 5 4 6
Route #4:
Route #5:
Cost 63408.12
