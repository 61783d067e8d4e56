"""The lead test: the one test of pairs that the summary goes by."""

from collections import Counter
from collections.abc import Collection, Iterable

from plsmga.analyses.group_tests.rows import PairRow
from plsmga.analyses.interface import Run

# Without the jackknife test, the first of those with the most decisions leads; the confidence set only alone.
_PREFERENCE = ["permutation", "studentized", "welch", "parametric", "henseler", "moderation"]


def lead_test(rows: Iterable[PairRow], sizes: Collection[int]) -> str | None:
    """None if no test decided anything. `sizes` are the groups' rows."""
    decisions = Counter(row.test for row in rows if row.is_decided)
    if not decisions or decisions["jackknife"]:
        return "jackknife" if decisions else None
    preference = ["studentized", "welch", *_PREFERENCE] if max(sizes) > 2 * min(sizes) else _PREFERENCE
    lead = max(preference, key=decisions.__getitem__)
    return lead if decisions[lead] else "confidence_set"


def lead_rows(run: Run) -> list[PairRow]:
    """The rows of the lead test. If no test decided anything, those of the first that ran."""
    rows = run.shown[PairRow]
    lead = lead_test(rows, [group.n for group in run.study.groups])
    return [row for row in rows if row.test == (lead or rows[0].test)]
