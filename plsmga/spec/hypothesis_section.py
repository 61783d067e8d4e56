"""The keys of one entry under `hypotheses`."""

from typing import Any, Literal

from pydantic import Field, SerializerFunctionWrapHandler, model_serializer

from plsmga.spec.values import Label, Name, Section

Kind = Literal[
    "path", "loading", "weight", "r2", "r2_adjusted", "specific_indirect", "indirect", "total", "custom",
    "control", "simple_slope", "conditional_indirect", "moderated_mediation",
]  # fmt: skip
AGAINST_ZERO = ("positive", "negative", "nonzero", "negligible")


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
