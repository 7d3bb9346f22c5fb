Route #1: 2 5
Route #2: 3 1 4 6
Cost 10361
