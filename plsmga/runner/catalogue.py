"""The tests that a spec can ask for. A new test is one function and one entry here."""

from collections.abc import Callable
from dataclasses import dataclass

from plsmga.resampling.job import Job
from plsmga.resampling.moderation import Moderation
from plsmga.resampling.otg import Otg
from plsmga.runner import model_tests, parameter_tests
from plsmga.runner.evidence import Evidence
from plsmga.runner.study import Study
from plsmga.tables import Row


@dataclass(frozen=True)
class Need:
    met: Callable[[Study], object]
    otherwise: str


THREE_GROUPS = Need(lambda study: len(study.samples) > 2, "two groups are covered by the tests of pairs")
BOOTSTRAP = Need(lambda study: study.spec.bootstrap.samples, "bootstrap.samples is 0")
PERMUTATIONS = Need(lambda study: study.spec.permutation.samples, "permutation.samples is 0")
PARAMETERS = Need(lambda study: len(study.compared), "compare selects no parameter that can vary")
PATHS = Need(lambda study: "path" in study.spec.compared_kinds, "compare leaves out the paths")
INTERVAL = Need(lambda study: study.spec.confidence_set_interval, "no bootstrap interval is computed")
STANDARD_ERRORS = Need(
    lambda study: study.spec.bootstrap.samples or study.spec.standard_errors == "jackknife", BOOTSTRAP.otherwise
)


@dataclass(frozen=True)
class GroupTest:
    table: str
    rows: Callable[[Evidence], list[Row]]
    citation: str  # how the methods paragraph names it
    needs: tuple[Need, ...]
    per_pair: tuple[str, ...] = ()  # statistics in the permutations of each pair
    overall: tuple[str, ...] = ()  # and in those of all groups, if there are three or more
    jobs: Callable[[Study], list[Job]] = lambda study: []
    caution: str = ""


def _moderation_jobs(study: Study) -> list[Job]:
    spec = study.spec
    return [
        Moderation(study.estimator, pair, spec.bootstrap.samples, spec.seed, study.reference) for pair in study.pairs
    ]


def _otg_jobs(study: Study) -> list[Job]:
    spec = study.spec
    return [
        Otg(study.estimator, study.samples, spec.permutation.samples, spec.seed, study.compared, spec.bootstrap.samples)
    ]


_DISTANCES = tuple(dict.fromkeys(statistic for statistic, _ in model_tests.DISTANCES.values()))

TESTS = {
    "micom": GroupTest(
        "invariance",
        model_tests.invariance,
        "MICOM for measurement invariance (Henseler, Ringle and Sarstedt 2016)",
        (PERMUTATIONS,),
        per_pair=("micom",),
    ),
    "distance": GroupTest(
        "distances",
        model_tests.distance,
        "the geodesic and squared Euclidean distance tests (Klesel et al. 2019)",
        (PERMUTATIONS,),
        per_pair=_DISTANCES,
        overall=_DISTANCES,
    ),
    "omnibus": GroupTest(
        "omnibus",
        parameter_tests.omnibus,
        "a permutation test of each parameter's variance between all groups",
        (THREE_GROUPS, PERMUTATIONS, PARAMETERS),
        overall=("omnibus",),
    ),
    "otg": GroupTest(
        "omnibus",
        parameter_tests.otg,
        "the OTG (Sarstedt, Henseler and Ringle 2011)",
        (BOOTSTRAP, PERMUTATIONS, PARAMETERS),
        jobs=_otg_jobs,
        caution="The OTG rejects almost always, even for identical groups: its F grows with the number of"
        " bootstrap samples. Base no conclusion on it; use omnibus, or permutation for two groups.",
    ),
    "permutation": GroupTest(
        "comparisons",
        parameter_tests.chin,
        "the permutation test (Chin and Dibbern 2010)",
        (PERMUTATIONS, PARAMETERS),
        per_pair=("permutation",),
    ),
    "studentized": GroupTest(
        "comparisons",
        parameter_tests.studentized,
        "a permutation test studentized by a 20-fold jackknife",
        (PERMUTATIONS, PARAMETERS),
        per_pair=("studentized",),
    ),
    "parametric": GroupTest(
        "comparisons",
        parameter_tests.parametric,
        "the parametric t test (Keil et al. 2000)",
        (STANDARD_ERRORS, PARAMETERS),
    ),
    "welch": GroupTest(
        "comparisons",
        parameter_tests.welch,
        "the Welch-Satterthwaite t test (Sarstedt, Henseler and Ringle 2011)",
        (STANDARD_ERRORS, PARAMETERS),
    ),
    "henseler": GroupTest("comparisons", parameter_tests.henseler, "PLS-MGA (Henseler 2007)", (BOOTSTRAP, PARAMETERS)),
    "confidence_set": GroupTest(
        "comparisons",
        parameter_tests.confidence_set,
        "the confidence set approach (Sarstedt, Henseler and Ringle 2011)",
        (INTERVAL, PARAMETERS),
        caution="The confidence set approach gives false alarms more often than alpha, and cannot be adjusted"
        " for multiple tests. Confirm what it finds with a test that has a p-value.",
    ),
    "moderation": GroupTest(
        "comparisons",
        parameter_tests.moderation,
        "the moderation approach (Henseler 2007)",
        (BOOTSTRAP, PATHS),
        jobs=_moderation_jobs,
    ),
}


def choose_tests(study: Study) -> tuple[dict[str, GroupTest], list[str]]:
    """The tests that can run, and warnings about them and about those that cannot."""
    spec = study.spec
    by_name = "tests" in spec.model_fields_set and "all" not in spec.tests
    if len(study.samples) < 2:
        asked = "tests" in spec.model_fields_set and spec.tests
        return {}, ["No test was run: the data is one group. Name the groups with data.group."] if asked else []
    chosen, skipped = {}, dict[str, list[str]]()
    for name in spec.test_names:
        unmet = next((need for need in TESTS[name].needs if not need.met(study)), None)
        if unmet is None:
            chosen[name] = TESTS[name]
        elif by_name or unmet is not THREE_GROUPS:
            skipped.setdefault(unmet.otherwise, []).append(name)
    warnings = [f"Skipped {', '.join(names)}: {reason}." for reason, names in skipped.items()]
    return chosen, warnings + [test.caution for test in chosen.values() if test.caution]
