"""When the jackknife test is missing, or should be read with care."""

from collections.abc import Iterator

from plsmga.analyses.differences.compute import DifferenceRow
from plsmga.analyses.group_tests.doubts import SMALL_GROUP, SourcesOfDoubt
from plsmga.analyses.group_tests.findings import Compared
from plsmga.analyses.interface import Plan
from plsmga.data.dataset import Dataset
from plsmga.document.caveat import Caveat, Seriousness
from plsmga.errors import listing
from plsmga.tables import Tables


class UnusedMargin(Caveat):
    margin: float

    def message(self) -> str:
        return f"equivalence: {self.margin:g} has no effect, as the jackknife test is not run. Add it to tests."


class NarrowJackknifeResults(Caveat, seriousness=Seriousness.FEW_RESULTS_MISLEAD):
    comparisons: tuple[Compared, ...]

    def message(self) -> str:
        return (
            f"The jackknife test finds a difference only narrowly for {listing(map(str, self.comparisons), 3)}. For"
            f" Mode B weights, and for loadings and R² in groups of under {SMALL_GROUP} rows, it can give twice as many"
            " false alarms as alpha. Report it as unconfirmed."
        )


def unused_margin(plan: Plan, dataset: Dataset) -> Iterator[Caveat]:
    spec = plan.study.spec
    if (margin := spec.equivalence) and "jackknife" not in plan.tests and not spec.states_equivalence:
        yield UnusedMargin(margin)


def narrow_jackknife_results(tables: Tables, sources: SourcesOfDoubt) -> Iterator[Caveat]:
    if narrow := tuple(Compared(*row.subject, row.pair) for row in filter(sources.is_narrow, tables[DifferenceRow])):
        yield NarrowJackknifeResults(narrow)
