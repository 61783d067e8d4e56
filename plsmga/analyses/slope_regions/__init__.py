"""Where along a moderator a slope is significant: the regions of Johnson and Neyman (1936)."""
