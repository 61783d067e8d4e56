"""The model's fit in each group, with its bootstrap test, as `assess: [fit]` asks."""
