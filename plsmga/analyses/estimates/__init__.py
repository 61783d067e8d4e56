"""Each group's parameters, with their standard errors, t tests and intervals."""
