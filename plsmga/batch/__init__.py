"""Several specs or data files in one start-up and on one pool of workers."""
