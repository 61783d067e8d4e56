"""The intervals, tests and adjustments that analyses share: arrays in, arrays out."""
