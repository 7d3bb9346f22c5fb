"""The one protocol through which the command, campaigns and plots reach a problem."""
