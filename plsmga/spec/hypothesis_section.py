"""The keys of one entry under `hypotheses`."""

import re
from typing import Any, Literal

from pydantic import Field, SerializerFunctionWrapHandler, model_serializer

from plsmga.spec.spelling import group_label
from plsmga.spec.values import Label, Name, Section

Kind = Literal[
    "path", "loading", "weight", "r2", "r2_adjusted", "specific_indirect", "indirect", "total", "custom",
    "control", "simple_slope", "conditional_indirect", "moderated_mediation",
]  # fmt: skip
AGAINST_ZERO = ("positive", "negative", "nonzero", "negligible")
DIFFERS = "differs"
_OPERATOR = re.compile(r"!=|≠|[<>=]=?")
_SPELLINGS = {"≠": "!=", "==": "="}


class Hypothesis(Section):
    effect: Name
    """A parameter as the tables spell it, such as 'A -> B' or 'A -> M -> B', or the name of a custom effect."""
    expect: Name
    """positive, negative, nonzero or negligible; differs; or two groups with >, <, != or = between them."""
    kind: Kind | None = None
    """Needed only where the effect is no path, and its name fits several kinds."""
    within: Label | None = Field(default=None, alias="in")
    """The group in which the effect is tested against zero. By default all rows together."""
    grouping: Name | None = None
    """An entry of data.groupings. Needed only where the names of the groups do not settle it."""

    @model_serializer(mode="wrap")
    def _as_written(self, handler: SerializerFunctionWrapHandler) -> dict[str, Any]:
        return {"in" if key == "within" else key: value for key, value in handler(self).items()}

    @property
    def is_against_zero(self) -> bool:
        return self.expect.lower() in AGAINST_ZERO

    @property
    def is_about_all_rows(self) -> bool:
        return self.is_against_zero and self.within in (None, "all")

    @property
    def is_of_equivalence(self) -> bool:
        readings = self.readings
        return self.expect.lower() == "negligible" or (bool(readings) and all(sign == "=" for _, sign, _ in readings))

    @property
    def readings(self) -> list[tuple[str, str, str]]:
        """Each way to read `expect` as (group, operator, group). A group's name can hold an operator, as <30 does."""
        text, signs = self.expect, list(_OPERATOR.finditer(self.expect))
        spaced = [sign for sign in signs if text[: sign.start()].endswith(" ") and text[sign.end() :].startswith(" ")]
        sides = ((text[: sign.start()], sign[0], text[sign.end() :]) for sign in spaced or signs)
        readings = ((_unquoted(first), _SPELLINGS.get(sign, sign), _unquoted(second)) for first, sign, second in sides)
        return [reading for reading in readings if all(reading) and reading[1] not in ("<=", ">=")]


def _unquoted(name: str) -> str:
    name = name.strip()
    return group_label(name[1:-1] if len(name) > 2 and name[0] == name[-1] and name[0] in "'\"" else name)
