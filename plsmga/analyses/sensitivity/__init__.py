"""Sensitivity checks: the jackknife test of each difference, repeated in variants of the analysis."""
