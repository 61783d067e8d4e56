"""Simulated panels, clusters and weights."""

import numpy as np
import pandas as pd
from plain import plain_pls, repeated
from support import INDICATORS, survey

RNG = np.random.default_rng(3)
PLAIN = survey({"a": 60, "b": 80})
TEAMS = PLAIN.assign(team=PLAIN.g + pd.Series(RNG.integers(14, size=140)).astype(str), w=RNG.integers(1, 5, 140))
FEW = {"bootstrap": {"samples": 49, "intervals": ["bca", "jackknife"]}, "permutation": {"samples": 39}}


def panel(stay=45, new=10):
    """Of 60 respondents, some answer again much as before, and some are new."""
    first = survey({"a": 60}).assign(id=range(100, 160))
    again = first.head(stay).assign(g="b")
    again[INDICATORS] += 0.4 * np.random.default_rng(1).normal(size=(stay, 8))
    return pd.concat([first, again, survey({"b": new}, seed=5).assign(id=range(500, 500 + new))], ignore_index=True)


def paths(frame, weight=None):
    rows = frame[INDICATORS].to_numpy()
    return plain_pls(rows if weight is None else repeated(rows, frame[weight].to_numpy())).paths


def rows_by_team(ready, group):
    """A sample's rows in the order that its resamples have them."""
    (own,) = (own for own in ready.dataset.groups if own.name == group)
    return TEAMS.iloc[own.lines - 1]
