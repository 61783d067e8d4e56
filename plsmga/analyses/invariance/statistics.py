"""The statistics of MICOM's steps 2 and 3, each [construct, batch]."""

import numpy as np

from plsmga.arrays import Floats
from plsmga.pls.model import Model
from plsmga.pls.moments import square_index
from plsmga.pls.status import Status
from plsmga.resampling.permutations import PermutationStatistic, Permuted, PermutedGroups

MEASURES = ("compositional", "mean", "variance")


class MicomStatistics(PermutationStatistic):
    """The three `MEASURES`, one after the other, each for every construct."""

    name = "micom"
    raw_rows = True  # step 3 tests the very means and variances that standardizing would remove

    def compute(self, permuted: PermutedGroups, rng: np.random.Generator) -> dict[str, Permuted]:
        estimator, total = permuted.permuter.estimator, permuted.rows.moments(permuted.rows.total())
        model, items = estimator.model, estimator.model.flat_items
        pooled, _ = estimator.fit([total], 1, permuted.permuter.reference)
        weights = np.where(pooled.status[0] == Status.ok, model.flatten(pooled.weights[:, 0]), np.nan)
        s = total.correlations[items[:, None], items, 0]
        step_2 = compositional(model.flat, s, *(model.flatten(fit.weights) for fit in permuted.fits))
        step_3 = means_and_variances(model, weights, *np.split(permuted.moments.sums, 2, axis=-1))
        return {self.name: (np.concatenate([step_2, *step_3]), permuted.codes_without_paths)}

    def values_each(self, model: Model) -> int:
        return len(MEASURES) * len(model.constructs)


def compositional(model: Model, pooled_s: Floats, weights1: Floats, weights2: Floats) -> Floats:
    """Step 2: on the pooled rows, the correlation of the scores made with each group's weights."""
    within = pooled_s * (model.membership.T @ model.membership)
    loaded1, loaded2 = within @ weights1, within @ weights2
    variances = (model.membership @ (weights1 * loaded1)) * (model.membership @ (weights2 * loaded2))
    return np.clip(model.membership @ (weights1 * loaded2) / np.sqrt(variances), -1, 1)


def means_and_variances(model: Model, weights: Floats, sums1: Floats, sums2: Floats) -> tuple[Floats, Floats]:
    """Step 3: the scores' difference in means and log ratio of variances, with these weights on the flat items.

    The sums are of rows that were standardized together.
    """
    index, means, variances = square_index(sums1), [], []
    blocks = [(weights[block], model.flat_items[block]) for block in model.flat.blocks]
    for sums in (sums1, sums2):
        total = np.array([w @ sums[1 + items] for w, items in blocks])
        squares = np.array([np.outer(w, w).ravel() @ sums[index[items[:, None], items].ravel()] for w, items in blocks])
        means.append(total / sums[0])
        variances.append((squares - total * total / sums[0]) / (sums[0] - 1))
    return means[0] - means[1], np.log(variances[0] / variances[1])
