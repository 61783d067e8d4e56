"""The tests that a spec can ask for. A new test is one function and one entry here."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import factorial

import numpy as np

from plsmga.inference.adjust import adjust, reaches
from plsmga.resampling.exchange import arrangements
from plsmga.resampling.job import Job
from plsmga.resampling.moderation import Moderation
from plsmga.resampling.otg import Otg
from plsmga.runner import model_tests, parameter_tests
from plsmga.runner.evidence import Evidence
from plsmga.runner.study import Samples, Study
from plsmga.spec.schema import Spec
from plsmga.tables import Row


@dataclass(frozen=True)
class Need:
    met: Callable[[Study], object]
    otherwise: str


def _can_reach_alpha(study: Study, permuted: Sequence[Samples], statistics: int) -> bool:
    """Whether the smallest possible p survives the adjustment of a family: so many statistics per set of groups."""
    if study.groups[0].design.ids is None:
        return True
    # Arrangements that only swap the groups' names give the same statistic.
    smallest_p = max(factorial(len(samples)) / arrangements(samples) for samples in permuted)
    # Max-T leaves only the factor for the sets of groups.
    size = len(permuted) * (1 if study.spec.adjust == "maxt" else max(1, statistics))
    return reaches(adjust(np.full(size, min(smallest_p, 1.0)), study.spec.adjust)[0], study.spec.alpha)


ONE_GROUP = "the data is one group; name the groups with data.group"
THREE_GROUPS = Need(lambda study: len(study.groups) > 2, "two groups are covered by the tests of pairs")
BOOTSTRAP = Need(lambda study: study.spec.bootstrap.samples, "bootstrap.samples is 0")
PERMUTATIONS = Need(lambda study: study.spec.permutation.samples, "permutation.samples is 0")
PARAMETERS = Need(lambda study: len(study.compared), "compare selects no parameter that can vary")
PATHS = Need(lambda study: "path" in study.spec.compared_kinds, "compare leaves out the paths")
INTERVAL = Need(lambda study: study.spec.confidence_set_interval, "no bootstrap interval is computed")
INDEPENDENT_GROUPS = Need(
    lambda study: not study.shares_clusters, "the groups share units, so they are not independent"
)
PLAIN_ROWS = Need(lambda study: not study.has_design, "with teams or weights, such a test does not hold its level")
FEW_UNITS = "so few units have too few permutations for an adjusted p to reach alpha"
MODEL_ARRANGEMENTS = Need(lambda study: _can_reach_alpha(study, study.pairs, 1), FEW_UNITS)
PARAMETER_ARRANGEMENTS = Need(lambda study: _can_reach_alpha(study, study.pairs, len(study.compared)), FEW_UNITS)
OMNIBUS_ARRANGEMENTS = Need(lambda study: _can_reach_alpha(study, [study.groups], len(study.compared)), FEW_UNITS)
STANDARD_ERRORS = Need(lambda study: study.spec.has_standard_errors, BOOTSTRAP.otherwise)


@dataclass(frozen=True)
class GroupTest:
    table: str
    rows: Callable[[Evidence], list[Row]]
    needs: tuple[Need, ...]
    per_pair: tuple[str, ...] = ()  # statistics in the permutations of each pair
    overall: tuple[str, ...] = ()  # and in those of all groups, if there are three or more
    jobs: Callable[[Study], list[Job]] = lambda study: []
    uses_jackknife: Callable[[Spec], bool] = lambda spec: False
    holds_level: bool = True  # at least when the populations are the same


def _moderation_jobs(study: Study) -> list[Job]:
    spec, reference = study.spec, study.signs.loadings
    return [Moderation(study.estimator, pair, spec.bootstrap.samples, spec.seed, reference) for pair in study.pairs]


def _otg_jobs(study: Study) -> list[Job]:
    spec = study.spec
    return [
        Otg(study.estimator, study.groups, spec.permutation.samples, spec.seed, study.compared, spec.bootstrap.samples)
    ]


_DISTANCES = tuple(dict.fromkeys(statistic for statistic, _ in model_tests.DISTANCES.values()))

TESTS = {
    "micom": GroupTest(
        "invariance",
        model_tests.invariance,
        (PERMUTATIONS, MODEL_ARRANGEMENTS),
        per_pair=("micom",),
        uses_jackknife=lambda spec: spec.micom.confirm,
    ),
    "distance": GroupTest(
        "distances", model_tests.distance, (PERMUTATIONS, MODEL_ARRANGEMENTS), per_pair=_DISTANCES, overall=_DISTANCES
    ),
    "omnibus": GroupTest(
        "omnibus",
        parameter_tests.omnibus,
        (THREE_GROUPS, PERMUTATIONS, OMNIBUS_ARRANGEMENTS, PARAMETERS),
        overall=("omnibus",),
    ),
    "otg": GroupTest(
        "omnibus",
        parameter_tests.otg,
        (INDEPENDENT_GROUPS, PLAIN_ROWS, BOOTSTRAP, PERMUTATIONS, PARAMETERS),
        jobs=_otg_jobs,
        holds_level=False,
    ),
    "jackknife": GroupTest("differences", parameter_tests.differences, (PARAMETERS,), uses_jackknife=lambda spec: True),
    "permutation": GroupTest(
        "comparisons",
        parameter_tests.chin,
        (PERMUTATIONS, PARAMETER_ARRANGEMENTS, PARAMETERS),
        per_pair=("permutation",),
    ),
    "studentized": GroupTest(
        "comparisons",
        parameter_tests.studentized,
        (INDEPENDENT_GROUPS, PERMUTATIONS, PARAMETER_ARRANGEMENTS, PARAMETERS),
        per_pair=("studentized",),
        uses_jackknife=lambda spec: True,
    ),
    "parametric": GroupTest(
        "comparisons", parameter_tests.parametric, (INDEPENDENT_GROUPS, PLAIN_ROWS, STANDARD_ERRORS, PARAMETERS)
    ),
    "welch": GroupTest("comparisons", parameter_tests.welch, (INDEPENDENT_GROUPS, STANDARD_ERRORS, PARAMETERS)),
    "henseler": GroupTest("comparisons", parameter_tests.henseler, (INDEPENDENT_GROUPS, BOOTSTRAP, PARAMETERS)),
    "confidence_set": GroupTest(
        "comparisons",
        parameter_tests.confidence_set,
        (INDEPENDENT_GROUPS, PLAIN_ROWS, INTERVAL, PARAMETERS),
        holds_level=False,
    ),
    "moderation": GroupTest(
        "comparisons", parameter_tests.moderation, (INDEPENDENT_GROUPS, BOOTSTRAP, PATHS), jobs=_moderation_jobs
    ),
}


def choose_tests(study: Study) -> tuple[dict[str, GroupTest], dict[str, list[str]]]:
    """The tests that can run, and by their reason those that cannot and would be missed."""
    spec = study.spec
    by_name = "tests" in spec.model_fields_set and "all" not in spec.tests
    if len(study.groups) < 2:
        asked = "tests" in spec.model_fields_set and spec.tests
        return {}, {ONE_GROUP: list(spec.test_names)} if asked else {}
    chosen, skipped = {}, dict[str, list[str]]()
    for name in spec.test_names:
        unmet = next((need for need in TESTS[name].needs if not need.met(study)), None)
        if unmet is None:
            chosen[name] = TESTS[name]
        elif by_name or unmet is not THREE_GROUPS:
            skipped.setdefault(unmet.otherwise, []).append(name)
    return chosen, skipped
