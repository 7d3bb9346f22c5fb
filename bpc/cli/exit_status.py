"""The exit statuses of the command, on which scripts rely."""

SUCCESS = 0
INTERNAL_FAULT = 1
BAD_INPUT = 2
NO_VALID_SOLUTION = 3
CONTRADICTION = 4  # a campaign's result contradicts a reference value
# What a shell reports for a program that SIGINT or SIGPIPE ended.
INTERRUPTED = 130
OUTPUT_CLOSED = 141
