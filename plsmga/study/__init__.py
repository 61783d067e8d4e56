"""What every analysis works on: the fitted groups, and the results of their resampling."""
