"""The hypotheses as typed values for run.json, and the warning that one could not be tested."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from plsmga.analyses.group_tests.doubts import Doubt
from plsmga.analyses.hypotheses.decisions import Decision, HypothesisRow
from plsmga.analyses.sensitivity.findings import SensitivityCheck
from plsmga.document.caveat import Caveat, Seriousness
from plsmga.errors import listing
from plsmga.tables import Names


@dataclass(frozen=True)
class HypothesisFinding:
    name: str
    decision: Decision | None
    robust: bool | None
    checks: tuple[SensitivityCheck, ...]
    doubts: tuple[Doubt, ...]
    not_invariant: Names


def find_hypotheses(rows: Iterable[HypothesisRow]) -> tuple[HypothesisFinding, ...]:
    return tuple(
        HypothesisFinding(
            row.name,
            row.decision,
            row.robust,
            row.details.checks,
            row.details.doubts,
            row.details.contrast.not_invariant,
        )
        for row in rows
    )


class UntestedHypotheses(Caveat, seriousness=Seriousness.SOME_RESULTS_MISLEAD):
    names: Names

    def message(self) -> str:
        return (
            f"No test is possible for {listing(self.names)}: the groups could not be estimated, or the effect has no"
            " value in too many resamples. The other hypotheses were adjusted among themselves."
        )


def untested_hypotheses(rows: Iterable[HypothesisRow]) -> Iterator[Caveat]:
    if names := tuple(row.name for row in rows if row.decision is None):
        yield UntestedHypotheses(names)
