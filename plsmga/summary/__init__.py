"""What is concluded across analyses: the answer, what it rests on, and which caveats are warnings."""
