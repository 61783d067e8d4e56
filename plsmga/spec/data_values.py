"""The values of the data keys that have a form of their own: ranges, conditions, answers, scales and waves."""

from math import inf
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import (
    AfterValidator,
    Discriminator,
    Field,
    SerializerFunctionWrapHandler,
    Tag,
    model_serializer,
    model_validator,
)

from plsmga.arrays import Flags, Floats
from plsmga.spec.spelling import folded
from plsmga.spec.values import WHOLE, Label, Name, Section, Several, once_each

MOST_STARS = 3
Labels = Annotated[Several[Label], Field(min_length=1)]


class Range(Section):
    start: float | None = Field(default=None, alias="from")
    """The lowest value that is in it."""
    above: float | None = None
    to: float | None = None
    """The highest value that is in it."""
    below: float | None = None

    @model_validator(mode="after")
    def _holds_something(self) -> "Range":
        if None not in (self.start, self.above) or None not in (self.to, self.below):
            raise ValueError("takes only one of from and above, and one of to and below")
        if not self.bounds:
            raise ValueError("needs a bound: from, above, to or below")
        if not self.overlaps(self):
            raise ValueError("holds no value")
        return self

    @model_serializer(mode="wrap")
    def _as_written(self, handler: SerializerFunctionWrapHandler) -> dict[str, float]:
        return self.bounds

    @property
    def bounds(self) -> dict[str, float]:
        given = {"from": self.start, "above": self.above, "to": self.to, "below": self.below}
        return {key: value for key, value in given.items() if value is not None}

    @property
    def ends(self) -> tuple[float, float]:
        """The lowest and the highest number in it."""
        lowest = self.start if self.above is None else np.nextafter(self.above, inf)
        highest = self.to if self.below is None else np.nextafter(self.below, -inf)
        return -inf if lowest is None else float(lowest), inf if highest is None else float(highest)

    def holds(self, values: Floats | float) -> Flags:
        return np.asarray((self.ends[0] <= values) & (values <= self.ends[1]))

    def overlaps(self, other: "Range") -> bool:
        return max(self.ends[0], other.ends[0]) <= min(self.ends[1], other.ends[1])

    def __str__(self) -> str:
        return " ".join(f"{key} {value:.15g}" for key, value in self.bounds.items()).replace(" below", " to below")


class Exclusion(Section):
    labels: Labels = Field(alias="not")
    """Values whose rows are left out."""

    @model_serializer(mode="wrap")
    def _as_written(self, handler: SerializerFunctionWrapHandler) -> dict[str, list[str]]:
        return {"not": list(self.labels)}

    def __str__(self) -> str:
        return f"not {' or '.join(self.labels)}"


def _form_of_condition(value: Any) -> str:
    if isinstance(value, Exclusion) or (isinstance(value, dict) and "not" in value):
        return "as exclusion"
    return _form_of_group(value)


def _form_of_group(value: Any) -> str:
    return "as range" if isinstance(value, dict | Range) else "as labels"


LabelsOrRange = Annotated[
    Annotated[Labels, Tag("as labels")] | Annotated[Range, Tag("as range")], Discriminator(_form_of_group)
]
Condition = Annotated[
    Annotated[Labels, Tag("as labels")] | Annotated[Range, Tag("as range")] | Annotated[Exclusion, Tag("as exclusion")],
    Discriminator(_form_of_condition),
]


def _each_answer_once(answers: Any) -> Any:
    once_each(tuple(map(folded, answers)))
    return answers


def _form_of_scale(value: Any) -> str:
    return "with codes" if isinstance(value, dict) else "in order"


def _form_of_answers(value: Any) -> str:
    nested = isinstance(value, dict) and any(isinstance(scale, dict | list | tuple) for scale in value.values())
    return "by column" if nested else _form_of_scale(value)


_InOrder = Annotated[tuple[Label, ...], AfterValidator(_each_answer_once), Tag("in order")]
_WithCodes = Annotated[dict[Label, float], AfterValidator(_each_answer_once), Tag("with codes")]
Scale = Annotated[_InOrder | _WithCodes, Discriminator(_form_of_scale)]
Answers = Annotated[
    _InOrder | _WithCodes | Annotated[dict[Name, Scale], Tag("by column")], Discriminator(_form_of_answers)
]


def scales_by_name(answers: Any) -> dict[str, Scale]:
    """The scales that are given by column or construct; empty if one scale serves all."""
    return answers if _form_of_answers(answers) == "by column" else {}


def _lowest_and_highest(ends: tuple[float, ...]) -> tuple[float, ...]:
    if len(ends) != 2 or ends[0] >= ends[1]:
        raise ValueError("must be the lowest and the highest answer, as in [1, 7]")
    return ends


def _holds_a_star(pattern: str) -> str:
    if not 0 < pattern.count("*") <= MOST_STARS:
        raise ValueError(f'must have one to {MOST_STARS} stars for what the waves share, as in "*_t1"')
    return pattern


def for_all_or_by_name(value: Any) -> str:
    return "by name" if isinstance(value, dict) else "for all"


ScaleEnds = Annotated[tuple[float, ...], AfterValidator(_lowest_and_highest)]
ScaleEndsOrByName = Annotated[
    Annotated[ScaleEnds, Tag("for all")] | Annotated[dict[Name, ScaleEnds], Tag("by name")],
    Discriminator(for_all_or_by_name),
]
_RowNumbers = Several[Annotated[int, Field(ge=1, lt=2**31), WHOLE]]
RowsOrRowsByFile = Annotated[
    Annotated[_RowNumbers, Tag("for all")] | Annotated[dict[Label, _RowNumbers], Tag("by name")],
    Discriminator(for_all_or_by_name),
]
GroupsOrMedian = Annotated[
    Annotated[Literal["median"], Tag("at the median")]
    | Annotated[dict[Label, LabelsOrRange], Field(min_length=1), Tag("as listed")],
    Discriminator(lambda value: "at the median" if value == "median" else "as listed"),
]
WavePattern = Annotated[Name, AfterValidator(_holds_a_star)]
