"""What the tests between groups really did, which can be less than the spec asked for; and its methods sentences."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from plsmga.analyses.group_tests.requirements import PERMUTATIONS
from plsmga.analyses.group_tests.rows import GroupTestRow
from plsmga.analyses.group_tests.words import applied_adjustment
from plsmga.analyses.interface import Run
from plsmga.document.text import in_words
from plsmga.document.words import ADJUSTMENTS, KIND_NAMES
from plsmga.tables import Names, ParameterRow, grouped

REFERENCES = {
    "Benjamini and Hochberg 1995": "Benjamini, Y., & Hochberg, Y. (1995). Controlling the false discovery rate: A"
    " practical and powerful approach to multiple testing. *Journal of the Royal Statistical Society: Series B,"
    " 57*(1), 289–300.",
    "Holm 1979": "Holm, S. (1979). A simple sequentially rejective multiple test procedure. *Scandinavian Journal of"
    " Statistics, 6*(2), 65–70.",
    "Westfall and Young 1993": "Westfall, P. H., & Young, S. S. (1993). *Resampling-based multiple testing: Examples"
    " and methods for p-value adjustment*. Wiley.",
    "Sarstedt, Henseler and Ringle 2011": "Sarstedt, M., Henseler, J., & Ringle, C. M. (2011). Multigroup analysis in"
    " partial least squares (PLS) path modeling: Alternative methods and empirical results. *Advances in International"
    " Marketing, 22*, 195–218.",
}
ADJUSTMENT_SOURCES = {
    "holm": " (Holm 1979)",
    "bh": " (Benjamini and Hochberg 1995)",
    "maxt": " (Westfall and Young 1993)",
}


@dataclass(frozen=True)
class TestRun:
    """A test that has a result."""

    test: str
    kinds: Names  # of what it has a result for
    adjustment: str | None  # as applied; None for a test without p-values


def find_test_runs(rows: Iterable[GroupTestRow]) -> dict[str, TestRun]:
    with_result = grouped((row for row in rows if row.significant is not None), lambda row: row.test)
    kinds = {test: tuple(dict.fromkeys(row.subject[0] for row in of_test)) for test, of_test in with_result.items()}
    return {test: TestRun(test, kinds[test], applied_adjustment(of_test)) for test, of_test in with_result.items()}


def tests_run(run: Run) -> dict[str, TestRun]:
    return find_test_runs(run.shown[GroupTestRow])


def tested_parameters(run: Run) -> Iterator[str]:
    by_kinds: dict[Names, list[str]] = {}
    for name, done in run.once(tests_run).items():
        if source := (test := run.plan.tests[name]).source:
            by_kinds.setdefault(done.kinds, []).append(f"{test.title} ({source(run.study)})")
    for kinds, tests in by_kinds.items():
        names = ("path coefficients" if kind == "path" else KIND_NAMES[kind] for kind in kinds)
        yield f"Differences in {in_words(names)} were tested two-sided by {in_words(tests)}."


def permutations_used(run: Run) -> Iterator[str]:
    options = run.study.spec.permutation
    if permuting := {name for name in run.once(tests_run) if PERMUTATIONS in run.plan.tests[name].requires}:
        rows = ""
        if options.standardize and permuting - {"micom", "otg"}:
            rows = ", of rows standardized within groups" + (" (raw rows for MICOM)" if "micom" in permuting else "")
        yield f"Permutation tests used {options.samples:,} permutations{rows}."


def adjustments_used(run: Run) -> Iterator[str]:
    families: dict[tuple[str, str], list[str]] = {}
    for name, done in run.once(tests_run).items():
        if done.adjustment is not None:
            scope = " over all comparisons of each test"
            if done.adjustment == "none":
                scope = ""
            elif not issubclass(run.plan.tests[name].row, ParameterRow):
                scope = " over the pairs of groups"
            elif done.adjustment == "maxt" and name != "omnibus" and len(run.study.pairs) > 1:
                scope = " within each pair of groups, and multiplied by the number of pairs"
            families.setdefault((done.adjustment, scope), []).append(run.plan.tests[name].title)
    for (adjustment, scope), tests in families.items():
        source = ADJUSTMENT_SOURCES.get(adjustment, "")
        yield f"The p-values of {in_words(tests)} were {ADJUSTMENTS[adjustment]}{scope}{source}."
