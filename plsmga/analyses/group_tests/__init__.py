"""What all tests between groups share. It is no analysis itself."""
