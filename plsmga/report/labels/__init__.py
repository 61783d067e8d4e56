"""The spec's `labels`: reports are worded from a copy of the run that has them in place of the short names."""
