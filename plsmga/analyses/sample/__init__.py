"""The rows that were analysed: their counts, descriptive statistics, and what may be wrong with them."""
