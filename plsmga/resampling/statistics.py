"""The statistics computed in each permutation. Each gives [statistic, batch] and its failure codes."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from plsmga.arrays import Floats, Ints
from plsmga.inference import distances, factored, micom
from plsmga.inference.permutation import between_groups
from plsmga.pls.status import Status, first_failure
from plsmga.resampling.counts import fold_numbers
from plsmga.resampling.regrouping import Regrouping

JACKKNIFE_FOLDS = 20
# Far above the rounding error of a bound, and above what counts as a tie.
BOUND_MARGIN = 1e-5
Values = tuple[Floats, Ints]


def difference(groups: Regrouping, rng: np.random.Generator) -> Values:
    return groups.estimates[0] - groups.estimates[1], groups.codes


def omnibus(groups: Regrouping, rng: np.random.Generator) -> Values:
    sizes = np.array([sample.n for sample in groups.samples], dtype=float)
    return between_groups(np.array(groups.estimates), sizes), groups.codes


def studentized(groups: Regrouping, rng: np.random.Generator) -> Values:
    """d / √(v1 + v2), each v a delete-a-group jackknife variance over random folds of that group.

    For the sample itself it gives d alone, to be divided by the delete-one jackknife's standard error.
    """
    folds = fold_numbers(rng, groups.labels, JACKKNIFE_FOLDS)
    variance = np.zeros_like(groups.estimates[0])
    codes = [groups.codes]
    for sample, estimates in zip(groups.samples, groups.estimates, strict=True):
        count, members = min(JACKKNIFE_FOLDS, sample.clusters), groups.members(sample)
        batches = (groups.rows.resampled(groups.per_row(members & (folds != fold))) for fold in range(count))
        codes += groups.lost_value_codes((members & (folds != fold) for fold in range(count)), count)
        total, squares = np.zeros((2, *estimates.shape))
        for fold, fit in enumerate(groups.fit_each(batches, count)[0]):
            shift = groups.compared(fit, sample.n - len(range(fold, sample.n, JACKKNIFE_FOLDS))) - estimates
            total += shift
            squares += shift * shift
            codes.append(fit.codes)
        variance += (count - 1) / count * (squares - total * total / count)
    failures = first_failure(np.array(codes))
    if groups.sample_first:
        variance[:, 0], failures[0] = 1, groups.codes[0]
    t = (groups.estimates[0] - groups.estimates[1]) / np.sqrt(variance)
    return np.where(np.isfinite(t), t, np.nan), failures


def euclidean(groups: Regrouping, rng: np.random.Generator) -> Values:
    """Of the indicator matrices, then of the construct matrices."""
    both = factored.euclidean(groups.factored_indicators), distances.euclidean(groups.implied_constructs)
    return np.array(both), groups.codes


def geodesic_indicator(groups: Regrouping, rng: np.random.Generator) -> Values:
    """Exact for the sample and near its value; elsewhere a bound on the same side of it, which is all that p needs."""
    observed = first_geodesic(groups) if groups.sample_first else groups.observed_distance
    distance, upper = factored.geodesic_bounds(groups.factored_indicators)
    margin = BOUND_MARGIN * max(1, observed)
    near = np.flatnonzero(~((distance > observed + margin) | (upper < observed - margin)))
    if len(near := near[near >= groups.sample_first]):
        distance[near] = distances.geodesic(groups.implied_indicators(near))
    if groups.sample_first:
        distance[0] = observed
    return _with_failures(distance, groups.codes)


def first_geodesic(groups: Regrouping) -> float:
    return float(distances.geodesic(groups.implied_indicators(np.arange(1)))[0])


def geodesic_construct(groups: Regrouping, rng: np.random.Generator) -> Values:
    return _with_failures(distances.geodesic(groups.implied_constructs), groups.codes)


def _with_failures(distance: Floats, codes: Ints) -> Values:
    return distance[None], np.where((codes == Status.ok) & np.isnan(distance), Status.inadmissible, codes)


def invariance(groups: Regrouping, rng: np.random.Generator) -> Values:
    """MICOM's three measures, one after the other, each for every construct."""
    model, items, total = groups.model, groups.model.flat_items, groups.rows.moments(groups.total)
    pooled, _ = groups.estimator.fit([total], 1, groups.options.reference)
    weights = np.where(pooled.status[0] == Status.ok, model.flatten(pooled.weights[:, 0]), np.nan)
    s = total.correlations[items[:, None], items, 0]
    step_2 = micom.compositional(model.flat, s, *(model.flatten(fit.weights) for fit in groups.fits))
    step_3 = micom.means_and_variances(model, weights, *groups.by_group(groups.moments.sums))
    return np.concatenate([step_2, *step_3]), groups.weight_codes


@dataclass(frozen=True)
class Statistic:
    compute: Callable[[Regrouping, np.random.Generator], Values]
    raw_rows: bool = False  # never standardized within groups
    extra_fits: int = 0  # per group and permutation, for a variance of its own; so it needs no stretching
    per_pair: bool = False  # much work for each pair of groups


# The keys are the procedures of resamples.csv.
STATISTICS = {
    "permutation": Statistic(difference),
    "omnibus": Statistic(omnibus),
    "studentized": Statistic(studentized, extra_fits=JACKKNIFE_FOLDS),
    "micom": Statistic(invariance, raw_rows=True),
    "euclidean": Statistic(euclidean),
    "geodesic_indicator": Statistic(geodesic_indicator, per_pair=True),
    "geodesic_construct": Statistic(geodesic_construct),
}
