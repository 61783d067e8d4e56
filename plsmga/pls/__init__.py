"""The estimator and what follows from a fit: arrays in, arrays out."""
