"""Decides which resamples a spec needs, draws each once, and fills the tables."""
