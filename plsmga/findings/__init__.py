"""What the tables mean: verdicts, stops, close calls and caveats, as typed values that reports only word."""
