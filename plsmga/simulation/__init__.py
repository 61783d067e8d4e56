"""Populations and Monte Carlo studies, on the same runner as an analysis."""
