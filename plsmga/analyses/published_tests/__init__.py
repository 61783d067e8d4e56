"""The other tests of a parameter in two groups: those of the PLS literature, and a studentized permutation test."""
