"""The statistics of MICOM (Henseler, Ringle and Sarstedt 2016), each [construct, batch]."""

import numpy as np

from plsmga.arrays import Flags, Floats
from plsmga.pls.model import Model

MEASURES = ("compositional", "mean", "variance")


def compositional(model: Model, pooled_s: Floats, weights1: Floats, weights2: Floats) -> Floats:
    """Step 2: on the pooled rows, the correlation of the scores made with each group's weights."""
    within = pooled_s * (model.membership.T @ model.membership)
    loaded1, loaded2 = within @ weights1, within @ weights2
    variances = (model.membership @ (weights1 * loaded1)) * (model.membership @ (weights2 * loaded2))
    return np.clip(model.membership @ (weights1 * loaded2) / np.sqrt(variances), -1, 1)


def means_and_variances(scores: Floats, in_first: Flags) -> tuple[Floats, Floats]:
    """Step 3: the difference in means and log ratio of variances of pooled scores [construct, row]."""
    powers = np.concatenate([scores, scores * scores])
    step = max(1, (1 << 20) // scores.shape[1])
    first = np.hstack([powers @ in_first[i : i + step].T.astype(float) for i in range(0, len(in_first), step)])
    n1 = np.count_nonzero(in_first[0])
    means, variances = [], []
    for sums, n in ((first, n1), (powers.sum(axis=1, keepdims=True) - first, scores.shape[1] - n1)):
        total, squares = np.split(sums, 2)
        means.append(total / n)
        variances.append((squares - total * total / n) / (n - 1))
    return means[0] - means[1], np.log(variances[0] / variances[1])


def verdict(composition_differs: bool, mean_or_variance_differs: bool) -> str:
    if composition_differs:
        return "none"
    return "partial" if mean_or_variance_differs else "full"
