"""What is said about a run, in no format."""
