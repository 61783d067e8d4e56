"""The distances in each permutation, and their tests."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from plsmga.analyses.distances import factored, formulas
from plsmga.analyses.distances.factored import Factored
from plsmga.analyses.group_tests.rows import Family, GroupTestRow, decide, one_permuted_statistic
from plsmga.arrays import Floats, Ints
from plsmga.pls.estimator import last_stage
from plsmga.pls.implied import implied_constructs, implied_factors, implied_indicators
from plsmga.pls.model import Model
from plsmga.pls.stages import stages_of
from plsmga.pls.status import Status
from plsmga.resampling.groups import Groups, pair_of
from plsmga.resampling.permutations import PermutationStatistic, Permuted, PermutedGroups
from plsmga.study.resampling_results import ResamplingResults
from plsmga.tables import NOT_A_COLUMN, result_table

# Far above the rounding error of a bound, and above what counts as a tie.
BOUND_MARGIN = 1e-5
# By (matrix, distance): the procedure whose draws hold it, and its row there.
DRAWS = {
    ("indicator", "geodesic"): ("geodesic_indicator", 0),
    ("indicator", "euclidean"): ("euclidean", 0),
    ("construct", "geodesic"): ("geodesic_construct", 0),
    ("construct", "euclidean"): ("euclidean", 1),
}


@result_table("distances", since="0.1.0")
class DistanceRow(GroupTestRow):
    matrix: str  # indicator or construct
    distance: str  # geodesic or euclidean
    group_1: str | None
    group_2: str | None
    statistic: float | None
    p: float | None
    p_mc_error: float | None
    p_adjusted: float | None
    significant: bool | None
    mirrored: bool
    family: Family = field(metadata=NOT_A_COLUMN)

    test = "distance"

    @property
    def subject(self) -> tuple[str, str]:
        return self.matrix, self.distance


@dataclass(frozen=True)
class Distances(PermutationStatistic):
    """All four distances.

    The indicators' geodesic distance is costly, and its p needs only the side of the observed distance on which each
    permuted one lies. So its values are a lower and an upper bound. They are exact for the observed groups, and
    wherever they would leave the side open.
    """

    saturated: bool
    observed_geodesic: float | None = None  # for the chunks that lack the observed groups

    name = "distance"
    costly_per_pair = True
    optional = ("geodesic_indicator", "geodesic_construct")

    def compute(self, permuted: PermutedGroups, rng: np.random.Generator) -> dict[str, Permuted]:
        implied, codes = _Implied(permuted, self.saturated), permuted.codes
        factors = implied.factored_indicators()
        return {
            "geodesic_indicator": _failed_if_undefined(self._bounds(implied, factors, permuted.observed_first), codes),
            "euclidean": (np.array([factored.euclidean(factors), formulas.euclidean(implied.constructs)]), codes),
            "geodesic_construct": _failed_if_undefined(formulas.geodesic(implied.constructs)[None], codes),
        }

    def values_each(self, model: Model) -> int:
        return 5

    def prepared(self, observed: Callable[[], PermutedGroups]) -> PermutationStatistic:
        return replace(self, observed_geodesic=_Implied(observed(), self.saturated).geodesic(np.arange(1))[0])

    def _bounds(self, implied: "_Implied", factors: list[Factored], observed_first: bool) -> Floats:
        observed = implied.geodesic(np.arange(1))[0] if observed_first else self.observed_geodesic
        lower, upper = bounds = np.array(factored.geodesic_bounds(factors))
        is_open = np.ones(len(lower), dtype=bool)
        if observed is not None:
            margin = BOUND_MARGIN * max(1, observed)
            is_open = ~((lower > observed + margin) | (upper < observed - margin))
        if observed_first:
            bounds[:, 0], is_open[0] = observed, False
        if is_open.any():
            bounds[:, is_open] = implied.geodesic(np.flatnonzero(is_open))
        return bounds


class _Implied:
    """The correlation matrices that each permuted group's model implies, in its last stage."""

    def __init__(self, permuted: PermutedGroups, saturated: bool) -> None:
        correlations = np.split(permuted.moments.correlations, len(permuted.fits), axis=-1)
        model = permuted.permuter.estimator.model
        self._stages = [last_stage(model, fit, s) for fit, s in zip(permuted.fits, correlations, strict=True)]
        self.constructs = [implied_constructs(last, fit, saturated=saturated) for last, fit, _ in self._stages]

    def factored_indicators(self) -> list[Factored]:
        groups = zip(self._stages, self.constructs, strict=True)
        return [Factored(*implied_factors(model, fit, constructs, s)) for (model, fit, s), constructs in groups]

    def geodesic(self, chosen: Ints) -> Floats:
        """The indicators' exact distance in some of the permutations."""
        groups = zip(self._stages, self.constructs, strict=True)
        matrices = [implied_indicators(m, fit.take(chosen), c[chosen], s[..., chosen]) for (m, fit, s), c in groups]
        return formulas.geodesic(matrices)


def _failed_if_undefined(values: Floats, codes: Ints) -> Permuted:
    return values, np.where((codes == Status.ok) & np.isnan(values[0]), Status.inadmissible, codes)


def distance_rows(resamples: ResamplingResults) -> list[DistanceRow]:
    study = resamples.study
    families = [[study.groups], study.pairs] if len(study.groups) > 2 else [study.pairs]
    return [row for subject in DRAWS for sets in families for row in _family(resamples, *subject, sets)]


def _family(resamples: ResamplingResults, matrix: str, distance: str, sets: list[Groups]) -> Iterator[DistanceRow]:
    study, (procedure, position) = resamples.study, DRAWS[matrix, distance]
    # Where there are bounds, the lower one is in this row: it reaches the observed distance if the distance does.
    draws = (resamples.observed_and_resampled(procedure, groups) for groups in sets)
    results = [one_permuted_statistic(observed[position], null[position]) for observed, null in draws]
    # A construct's sign changes its correlations, but not those of its indicators.
    last = stages_of(study.model)[-1]
    signs_that_matter = [*last.scored, *(last.constructs if matrix == "construct" else ())]
    for groups, (decision,) in zip(sets, decide(study, results), strict=True):
        group_1, group_2 = pair_of(groups) or (None, None)
        flip = bool(study.disagreeing_signs(groups)[signs_that_matter].any())
        yield DistanceRow(matrix, distance, group_1, group_2, decision.statistic, mirrored=flip, **decision.columns)
