"""The studentized permutation test: Chin and Dibbern's, with each difference divided by its own standard error.

That keeps its level when the groups' estimates are unequally precise.
"""

from dataclasses import dataclass

import numpy as np

from plsmga.arrays import Floats, Ints
from plsmga.pls.model import Model
from plsmga.pls.parameters import base_parameters
from plsmga.pls.status import first_failure
from plsmga.resampling.counts import fold_numbers
from plsmga.resampling.groups import Groups
from plsmga.resampling.permutations import PermutationStatistic, Permuted, PermutedGroups
from plsmga.study.resampling_results import ResamplingResults

JACKKNIFE_FOLDS = 20


@dataclass(frozen=True)
class DifferencesAndVariances(PermutationStatistic):
    """The differences, and under them their variances by a delete-a-group jackknife over random folds of each group."""

    compared: Ints

    name = "studentized"
    extra_fits = JACKKNIFE_FOLDS

    def compute(self, permuted: PermutedGroups, rng: np.random.Generator) -> dict[str, Permuted]:
        permuter, estimates = permuted.permuter, permuted.estimates(self.compared)
        folds = fold_numbers(rng, permuted.labels, JACKKNIFE_FOLDS)
        variance, codes = np.zeros_like(estimates[0]), [permuted.codes]
        for group, of_group in zip(permuter.groups, estimates, strict=True):
            count, subset = min(JACKKNIFE_FOLDS, group.clusters), permuted.subset_of(group)
            batches = (permuted.rows.resampled(permuter.per_row(subset & (folds != fold))) for fold in range(count))
            codes += permuted.lost_value_codes((subset & (folds != fold) for fold in range(count)), count)
            total, squares = np.zeros((2, *of_group.shape))
            for fold, fit in enumerate(permuter.fit_each(batches, count, len(folds))[0]):
                n = group.n - len(range(fold, group.n, JACKKNIFE_FOLDS))
                shift = permuter.estimator.parameters.select(base_parameters(fit), n, self.compared) - of_group
                total += shift
                squares += shift * shift
                codes.append(fit.codes)
            variance += (count - 1) / count * (squares - total * total / count)
        failures = first_failure(np.array(codes))
        if permuted.observed_first:
            failures[0] = permuted.codes[0]  # the observed t does not use the folds
        return {self.name: (np.concatenate([estimates[0] - estimates[1], variance]), failures)}

    def values_each(self, model: Model) -> int:
        return 2 * len(self.compared)


def t_statistics(resamples: ResamplingResults, pair: Groups) -> tuple[Floats, Floats]:
    """The observed t, and the permuted ones.

    The observed one has the delete-one jackknife's variance, because one random split into folds would move it, and
    with it p, far more than p's stated Monte Carlo error.
    """
    observed, null = resamples.observed_and_resampled("studentized", pair)
    (difference, _), (differences, variances) = np.split(observed, 2), np.split(null, 2)
    variance = np.sum([v for v, _ in resamples.difference_variances(pair)], axis=0)
    with np.errstate(all="ignore"):
        permuted = differences / np.sqrt(variances)
    observed = difference / np.sqrt(np.where(variance > 0, variance, np.nan))
    return observed, np.where(np.isfinite(permuted), permuted, np.nan)
