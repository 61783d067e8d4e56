"""Benchmarks and study tables; run through make."""
