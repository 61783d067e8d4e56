"""Whether a parameter differs across all groups: a permutation test, and the published OTG."""
