"""The statistics of MICOM (Henseler, Ringle and Sarstedt 2016), each [construct, batch]."""

import numpy as np

from plsmga.arrays import Floats
from plsmga.pls.model import Model
from plsmga.pls.moments import square_index

MEASURES = ("compositional", "mean", "variance")


def compositional(model: Model, pooled_s: Floats, weights1: Floats, weights2: Floats) -> Floats:
    """Step 2: on the pooled rows, the correlation of the scores made with each group's weights."""
    within = pooled_s * (model.membership.T @ model.membership)
    loaded1, loaded2 = within @ weights1, within @ weights2
    variances = (model.membership @ (weights1 * loaded1)) * (model.membership @ (weights2 * loaded2))
    return np.clip(model.membership @ (weights1 * loaded2) / np.sqrt(variances), -1, 1)


def means_and_variances(model: Model, weights: Floats, sums1: Floats, sums2: Floats) -> tuple[Floats, Floats]:
    """Step 3: the difference in means and log ratio of variances of the scores with these weights on the flat items.

    The sums are of rows that were standardized together.
    """
    index, means, variances = square_index(sums1), [], []
    blocks = [(weights[block], model.flat_items[block]) for block in model.flat.blocks]
    for sums in (sums1, sums2):
        total = np.array([own @ sums[1 + items] for own, items in blocks])
        squares = np.array(
            [np.outer(own, own).ravel() @ sums[index[items[:, None], items].ravel()] for own, items in blocks]
        )
        means.append(total / sums[0])
        variances.append((squares - total * total / sums[0]) / (sums[0] - 1))
    return means[0] - means[1], np.log(variances[0] / variances[1])


def verdict(composition_differs: bool, mean_or_variance_differs: bool) -> str:
    if composition_differs:
        return "none"
    return "partial" if mean_or_variance_differs else "full"
