"""Differences that only the somewhat liberal bootstrap tests find."""

from collections.abc import Iterator

from plsmga.analyses.group_tests.doubts import SMALL_GROUP, SourcesOfDoubt
from plsmga.analyses.group_tests.findings import Compared
from plsmga.analyses.group_tests.rows import PairRow
from plsmga.analyses.published_tests.compute import ComparisonRow
from plsmga.document.caveat import Caveat, Seriousness
from plsmga.errors import listing
from plsmga.tables import Tables, grouped


class NarrowBootstrapResults(Caveat, seriousness=Seriousness.FEW_RESULTS_MISLEAD, topic="comparisons"):
    comparisons: tuple[Compared, ...]

    def message(self) -> str:
        return (
            f"Only bootstrap tests find a difference for {listing(map(str, self.comparisons), 3)}, and narrowly. In"
            f" groups of under {SMALL_GROUP} rows they give somewhat more false alarms than alpha. Report it as"
            " unconfirmed, and go by the jackknife test."
        )


def narrow_bootstrap_results(tables: Tables, sources: SourcesOfDoubt) -> Iterator[Caveat]:
    rejections = (row for row in tables[PairRow] if row.significant and row.p is not None)
    if narrow := tuple(
        Compared(*tests[0].subject, tests[0].pair)
        for tests in grouped(rejections, lambda row: row.comparison).values()
        if all(isinstance(row, ComparisonRow) and sources.is_narrow(row) for row in tests)
    ):
        yield NarrowBootstrapResults(narrow)
