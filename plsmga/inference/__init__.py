"""Intervals, tests and adjustments: pure functions of [parameter, draw] arrays."""
