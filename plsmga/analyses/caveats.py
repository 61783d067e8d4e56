"""The caveats that several analyses can raise."""

from collections.abc import Iterable, Iterator

from plsmga.document.caveat import Caveat
from plsmga.errors import listing
from plsmga.tables import Names, Row, grouped


class SkippedTests(Caveat):
    tests: Names
    reason: str

    def message(self) -> str:
        return f"Skipped {', '.join(self.tests)}: {self.reason}."


class Untestable(Caveat):
    """No p-value or limit is left empty without a word."""

    table: str
    rows: tuple[Names, ...]  # the key cells of each

    def message(self) -> str:
        reasons = {
            "distances": "The geodesic distance needs implied matrices that are positive definite, and in the sample or"
            " too many permutations they are not. Use the Euclidean distance.",
            "invariance": "The model cannot be fitted to the pooled rows of the pair.",
        }
        usual = "It does not vary between resamples, has no value in some of them, or too many of them failed."
        names = listing(map(" ".join, self.rows), 3)
        return f"In {self.table}.csv, no test is possible for {names}. {reasons.get(self.table, usual)}"


def untestable(rows: Iterable[Row]) -> Iterator[Untestable]:
    """One caveat for each table that these rows are in."""
    for table, of_table in grouped(rows, lambda row: row.table).items():
        yield Untestable(table, tuple(row.key_cells for row in of_table))
