Route #1: 2 1
Route #2: 3 4
Route #3: 6 5
Cost 209
