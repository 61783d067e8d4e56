"""The tests of each compared parameter across all groups."""

from dataclasses import dataclass, field, replace

import numpy as np

from plsmga.analyses.group_tests.rows import Family, ParameterTestRow, decide
from plsmga.analyses.omnibus.otg import Otg
from plsmga.arrays import Floats, Ints
from plsmga.inference.adjust import max_t
from plsmga.inference.permutation import one_sided
from plsmga.pls.model import Model
from plsmga.resampling.job import Job
from plsmga.resampling.permutations import PermutationStatistic, Permuted, PermutedGroups
from plsmga.study.resampling_results import ResamplingResults
from plsmga.study.study import Study
from plsmga.tables import NOT_A_COLUMN, result_table


@result_table("omnibus", since="0.1.0")
class OmnibusRow(ParameterTestRow):
    test: str
    kind: str
    parameter: str
    statistic: float | None
    p: float | None
    p_mc_error: float | None
    p_adjusted: float | None
    significant: bool | None
    mirrored: bool
    family: Family = field(metadata=NOT_A_COLUMN)

    group_1 = group_2 = None


@dataclass(frozen=True)
class BetweenGroups(PermutationStatistic):
    """Each parameter's weighted sum of squares between the groups."""

    compared: Ints

    name = "omnibus"

    def compute(self, permuted: PermutedGroups, rng: np.random.Generator) -> dict[str, Permuted]:
        sizes = np.array([group.n for group in permuted.permuter.groups], dtype=float)
        return {self.name: (between_groups(np.array(permuted.estimates(self.compared)), sizes), permuted.codes)}

    def values_each(self, model: Model) -> int:
        return len(self.compared)


def between_groups(estimates: Floats, sizes: Floats) -> Floats:
    """Σ n_g(θ_g − θ̄)² over the first axis of [group, parameter, batch], θ̄ weighted by n_g."""
    weights = sizes[:, None, None]
    mean = (weights * estimates).sum(axis=0) / sizes.sum()
    return np.asarray((weights * (estimates - mean) ** 2).sum(axis=0))


def otg_jobs(study: Study) -> list[Job]:
    spec = study.spec
    permutations, draws = spec.permutation.samples, spec.bootstrap.samples
    return [Otg(study.estimator, study.groups, permutations, spec.seed, study.compared, draws)]


def omnibus_rows(resamples: ResamplingResults, test: str) -> list[OmnibusRow]:
    study = resamples.study
    observed, null = resamples.observed_and_resampled(test, study.groups)
    result = one_sided(observed, null)
    # The OTG permutes draws and not rows, so max-T has no null distribution of the data to work on.
    if study.spec.adjust == "maxt" and test != "otg":
        result = replace(result, p_max_t=max_t(observed, null, signed=False))
    (decisions,), distorted = decide(study, [result]), study.distorted_by_sign_flips(study.groups)[study.compared]
    return [
        OmnibusRow(test, parameter.kind, parameter.label, decision.statistic, mirrored=bool(flip), **decision.columns)
        for parameter, decision, flip in zip(study.compared_parameters, decisions, distorted, strict=True)
    ]
