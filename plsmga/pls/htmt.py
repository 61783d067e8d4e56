"""Heterotrait-monotrait ratios (Henseler, Ringle and Sarstedt 2015), on absolute correlations.

A single item's mean correlation with itself is 1.
"""

from itertools import combinations

import numpy as np

from plsmga.arrays import Floats
from plsmga.pls.model import Model

MEASURES = ("htmt", "htmt2")
ROUNDING = 1e-12


def htmt_pairs(model: Model) -> list[tuple[int, int]]:
    """All pairs of Mode A and sum constructs, except a higher-order construct with one of its lower-order ones."""
    reflective = (j for j, mode in enumerate(model.modes) if mode != "B")
    return [(i, j) for i, j in combinations(reflective, 2) if i not in model.higher_order.get(j, [])]


def htmt(model: Model, s: Floats) -> Floats:
    """[HTMT | HTMT2, pair, batch], from the measures' correlations. HTMT2 takes geometric means."""
    first, second = np.array(htmt_pairs(model), dtype=np.intp).reshape(-1, 2).T
    sizes, starts = np.array(model.sizes)[:, None], [block.start for block in model.blocks]

    def means(values: Floats, diagonal: float) -> tuple[Floats, Floats]:
        totals = np.add.reduceat(np.add.reduceat(values, starts, axis=0), starts, axis=1)
        within = (totals.diagonal().T - sizes * diagonal) / (sizes * (sizes - 1))
        return totals[first, second] / (sizes[first] * sizes[second]), np.where(sizes > 1, within, diagonal)

    # Ratings can have a correlation of exactly 0, and its logarithm must not depend on rounding.
    absolute = np.where(np.abs(s) < ROUNDING, 0, np.abs(s))
    with np.errstate(all="ignore"):
        (between, within), (log_between, log_within) = means(absolute, 1), means(np.log(absolute), 0)
        geometric = np.exp(log_between - (log_within[first] + log_within[second]) / 2)
        return np.array([between / np.sqrt(within[first] * within[second]), geometric])
