"""From the files that researchers have to one float matrix per group."""
