"""Tests the hypotheses that a spec states, each in the family of its like."""
