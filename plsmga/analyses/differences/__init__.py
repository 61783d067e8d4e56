"""The jackknife test of each difference between two groups, with its interval and a test of equivalence."""
