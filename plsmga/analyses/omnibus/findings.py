"""Which parameters differ across all groups."""

from collections.abc import Iterable
from dataclasses import dataclass

from plsmga.analyses.invariance.findings import NonInvariance
from plsmga.analyses.omnibus.compute import OmnibusRow


@dataclass(frozen=True)
class Omnibus:
    differing: tuple[tuple[str, str], ...]  # (kind, parameter)
    judged: int
    spoiled: int  # left out for a sign flip
    undecided: int
    not_invariant: int = 0


def find_omnibus(rows: Iterable[OmnibusRow], non_invariant: NonInvariance) -> Omnibus | None:
    """The OTG has no say in it, since it rejects almost always."""
    rows = [row for row in rows if row.test == "omnibus"]
    if not (decided := [row for row in rows if row.is_decided]):
        return None
    usable = [row for row in decided if not row.mirrored]
    judged = [row for row in usable if not non_invariant.of(row)]
    differing = tuple(row.subject for row in judged if row.significant)
    distorted, undecided = len(decided) - len(usable), len(rows) - len(decided)
    return Omnibus(differing, len(judged), distorted, undecided, not_invariant=len(usable) - len(judged))
