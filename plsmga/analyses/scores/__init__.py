"""Each row's construct scores, to be joined to the data."""
