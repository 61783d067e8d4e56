"""The table of respondents, as `data.profile` asks."""
