"""Shows each group's paths and effects. It has no table of its own: the numbers are the estimates."""
