"""The result folder: its format, writing it whole, reading it back, and comparing two."""
