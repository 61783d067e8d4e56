"""The types of mediation of Zhao, Lynch and Chen (2010), as `assess: [mediation]` asks."""
