"""Resamples as row counts, their random streams, and the chunks that workers compute."""
