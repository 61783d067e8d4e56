"""The measurement model: reliability, validity and collinearity, against the usual rules of thumb."""
