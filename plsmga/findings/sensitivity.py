"""What the sensitivity checks say of a significant difference."""

from dataclasses import dataclass
from typing import Literal

from plsmga.tables import Row

# Each of these makes the changes of the one before it too.
_CUMULATIVE = ("equal_weights", "reliability", "scale")


@dataclass(frozen=True)
class SensitivityCheck:
    variant: str
    # `explains`: the difference largely goes. `follows`: it does so already in the variant that this one builds on.
    # `imprecise`: most of it stays, but is not significant. `failed`: the variant could not be estimated.
    outcome: Literal["holds", "explains", "follows", "imprecise", "failed"]
    estimates: tuple[float | None, float | None]
    p_adjusted: float | None


def find_checks(rows: list[Row]) -> tuple[SensitivityCheck, ...]:
    """From one comparison's rows of the sensitivity table."""
    checks: list[SensitivityCheck] = []
    for row in rows:
        outcome: Literal["holds", "explains", "follows", "imprecise", "failed"] = "imprecise"
        if row["holds"]:
            outcome = "holds"
        elif row["p"] is None:
            outcome = "failed"
        elif row["explains"]:
            is_known = row["variant"] in _CUMULATIVE and any(
                check.outcome in ("explains", "follows") for check in checks[-1:]
            )
            outcome = "follows" if is_known else "explains"
        checks.append(
            SensitivityCheck(row["variant"], outcome, (row["estimate_1"], row["estimate_2"]), row["p_adjusted"])
        )
    return tuple(checks)
