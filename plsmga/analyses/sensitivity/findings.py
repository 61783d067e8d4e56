"""What the sensitivity checks say of a significant difference."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from plsmga.analyses.sensitivity.compute import SensitivityRow

# explains: the difference largely goes. follows: it does so already in the variant that this one builds on.
# imprecise: most of it stays, but it is not significant. failed: the variant could not be estimated.
CheckOutcome = Literal["holds", "explains", "follows", "imprecise", "failed"]
# Each of these makes the changes of the one before it too.
_CUMULATIVE = ("equal_weights", "reliability", "scale")


@dataclass(frozen=True)
class SensitivityCheck:
    variant: str
    outcome: CheckOutcome
    estimates: tuple[float | None, float | None]
    p_adjusted: float | None


def find_checks(rows: Iterable[SensitivityRow]) -> tuple[SensitivityCheck, ...]:
    """The checks of one comparison, from its rows."""
    checks: list[SensitivityCheck] = []
    for row in rows:
        outcome: CheckOutcome = "imprecise"
        if row.holds:
            outcome = "holds"
        elif row.p is None:
            outcome = "failed"
        elif row.explains:
            is_known = row.variant in _CUMULATIVE and checks and checks[-1].outcome in ("explains", "follows")
            outcome = "follows" if is_known else "explains"
        checks.append(SensitivityCheck(row.variant, outcome, (row.estimate_1, row.estimate_2), row.p_adjusted))
    return tuple(checks)
