"""Railway tamping: machines work in shifts, and each job costs for every day that it waits."""
