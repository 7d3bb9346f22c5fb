"""Reading and writing files. `reading.read` is the way in for problems."""
