"""What tests between groups can require of a spec and its data."""

from collections.abc import Sequence
from math import factorial

import numpy as np

from plsmga.analyses.interface import Requirement
from plsmga.inference.adjust import adjust, reaches
from plsmga.resampling.groups import Groups
from plsmga.resampling.job import Job
from plsmga.resampling.restricted_permutation import arrangements
from plsmga.study.study import Study


def _can_reach_alpha(study: Study, permuted: Sequence[Groups], statistics: int) -> bool:
    """Whether the smallest possible p survives the adjustment, with so many statistics for each set of groups."""
    if study.groups[0].design.ids is None:
        return True
    # Arrangements that only swap the groups' names give the same statistic.
    smallest_p = max(factorial(len(groups)) / arrangements(groups) for groups in permuted)
    # Max-T leaves only the factor for the sets of groups.
    size = len(permuted) * (1 if study.spec.adjust == "maxt" else max(1, statistics))
    return reaches(adjust(np.full(size, min(smallest_p, 1.0)), study.spec.adjust)[0], study.spec.alpha)


THREE_GROUPS = Requirement(
    lambda study: len(study.groups) > 2, "two groups are covered by the tests of pairs", is_routine=True
)
BOOTSTRAP_SAMPLES = Requirement(lambda study: study.spec.bootstrap.samples, "bootstrap.samples is 0")
PERMUTATIONS = Requirement(lambda study: study.spec.permutation.samples, "permutation.samples is 0")
PARAMETERS = Requirement(lambda study: len(study.compared), "compare selects no parameter that can vary")
PATHS = Requirement(lambda study: "path" in study.spec.compared_kinds, "compare leaves out the paths")
INTERVAL = Requirement(lambda study: study.spec.confidence_set_interval, "no bootstrap interval is computed")
INDEPENDENT_GROUPS = Requirement(
    lambda study: not study.shares_clusters, "the groups share clusters, so they are not independent"
)
PLAIN_ROWS = Requirement(
    lambda study: not study.has_design, "with clusters or weights, such a test does not hold its level"
)
_FEW_CLUSTERS = "so few clusters have too few permutations for an adjusted p to reach alpha"
MODEL_ARRANGEMENTS = Requirement(lambda study: _can_reach_alpha(study, study.pairs, 1), _FEW_CLUSTERS)
PARAMETER_ARRANGEMENTS = Requirement(lambda s: _can_reach_alpha(s, s.pairs, len(s.compared)), _FEW_CLUSTERS)
OMNIBUS_ARRANGEMENTS = Requirement(lambda s: _can_reach_alpha(s, [s.groups], len(s.compared)), _FEW_CLUSTERS)
STANDARD_ERRORS = Requirement(lambda study: study.spec.has_standard_errors, BOOTSTRAP_SAMPLES.otherwise)


def jackknives(study: Study) -> list[Job]:
    """The jobs of a test that needs each group's jackknife."""
    return [study.jackknife_job(group) for group in study.groups]
