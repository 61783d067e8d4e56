"""The means, standard deviations, skewness and kurtosis of the items, as they were answered."""
