"""Whether a construct is related to any neighbour, so that PLS can estimate its weights."""

import numpy as np

from plsmga.arrays import Floats
from plsmga.inference.relation import independence_p
from plsmga.pls.model import Model

RELATED_BELOW_P = 0.05


def is_related(model: Model, j: int, s: Floats, n: int) -> bool:
    """Whether construct j is significantly related to a neighbour. If not, its PLS weights only fit noise.

    A neighbour's own score is fitted to this block's noise too, so the test does not use that score.
    """
    on_paths = next((on_paths for on_paths, lower in model.higher_order.items() if j in lower), j)
    if on_paths != j and model.embedded:
        return True  # its neighbour repeats its own items
    block, neighbours = model.blocks[j], np.flatnonzero(model.adjacent[on_paths])
    for i in neighbours:
        other = model.blocks[i]
        within = s[other, other]
        # In its place stand its Mode B indicators, or else their first principal component.
        columns = np.eye(len(within)) if model.modes[i] == "B" else np.linalg.eigh(within)[1][:, -1:]
        p = independence_p(s[block, block], columns.T @ within @ columns, s[block, other] @ columns, n)
        if p * len(neighbours) < RELATED_BELOW_P:
            return True
    return False
