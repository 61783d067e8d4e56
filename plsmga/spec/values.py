"""The kinds of value in a spec, and how each is made from text."""

from typing import Annotated, Any, TypeVar

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, WithJsonSchema, model_validator

from plsmga.errors import quoted
from plsmga.spec.spelling import NUMBER, group_label, tidy

T = TypeVar("T")


class Section(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", use_attribute_docstrings=True, allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _empty_means_defaults(cls, value: Any) -> Any:
        return {} if value is None else value


def _text(value: Any) -> Any:
    if isinstance(value, int | float):
        return str(value)
    if isinstance(value, str) and not tidy(value):
        raise ValueError("must not be empty")
    return value


def _whole(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("must be a whole number")
    written_as_float = isinstance(value, str) and "e" in value.lower() and NUMBER.fullmatch(value)
    return float(value) if written_as_float else value


def _code(value: Any) -> Any:
    if isinstance(value, str):
        text = tidy(value).replace("−", "-")
        return float(text) if NUMBER.fullmatch(text) and abs(float(text)) < float("inf") else text
    return value


def listed(value: Any) -> Any:
    """A single value stands for a list of one."""
    return [value] if isinstance(value, str | int | float) else value


def once_each(values: tuple[T, ...]) -> tuple[T, ...]:
    seen = set()
    for value in values:
        if value in seen:
            raise ValueError(f"lists {quoted(value)} twice")
        seen.add(value)
    return values


class OneOrMore:
    """Marks a list for which a single value may stand, so that editors accept that too."""

    def __get_pydantic_json_schema__(self, core_schema: Any, handler: Any) -> Any:
        schema = handler(core_schema)
        return {"anyOf": [schema, schema["items"]]}


_ANY_SCALAR = WithJsonSchema({"type": ["string", "number", "boolean"]})
Name = Annotated[str, BeforeValidator(_text), AfterValidator(tidy), _ANY_SCALAR]
Label = Annotated[str, BeforeValidator(_text), AfterValidator(group_label), _ANY_SCALAR]
Code = Annotated[float | str, BeforeValidator(_code)]
WHOLE = BeforeValidator(_whole)
Several = Annotated[tuple[T, ...], BeforeValidator(listed), OneOrMore()]
Distinct = Annotated[tuple[T, ...], BeforeValidator(listed), AfterValidator(once_each), OneOrMore()]
