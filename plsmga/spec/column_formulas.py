"""Parses an entry of data.compute, such as `log(income)` or `mean(use1, use2)`."""

import re
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache

from plsmga.errors import listing, quoted, suggestion
from plsmga.spec.expressions import ExpressionError, Parser
from plsmga.spec.spelling import tidy

OF_ONE_VALUE = ("log", "sqrt", "abs")
OF_SEVERAL_VALUES = ("mean", "sum", "min", "max")
_PLAIN_NAME = re.compile(r"\w[\w.]*")
_QUOTED_NAME = re.compile(r"""(['"`])(.+?)\1""")


@dataclass(frozen=True)
class ColumnName:
    name: str


@dataclass(frozen=True)
class Call:
    function: str
    arguments: int  # the values that precede it


ColumnFormula = tuple[float | ColumnName | Call | str, ...]


@lru_cache(maxsize=4096)
def parse_column_formula(text: str) -> ColumnFormula:
    return _ColumnParser(text).parse()


def columns_in(text: str) -> list[str]:
    """The columns that a formula uses; none if it is faulty."""
    with suppress(ExpressionError):
        return list(dict.fromkeys(step.name for step in parse_column_formula(text) if isinstance(step, ColumnName)))
    return []


class _ColumnParser(Parser[ColumnName | Call]):
    usage = (
        f"Use columns, numbers, + - * /, brackets and {listing([*OF_ONE_VALUE, *OF_SEVERAL_VALUES])}."
        " Quote a name that has spaces or signs, or that starts with a digit."
    )

    def operand(self, depth: int) -> ColumnName | Call:
        if name := self.match(_QUOTED_NAME):
            return ColumnName(tidy(name[2]))
        if not (name := self.match(_PLAIN_NAME)):
            raise self.unexpected("a column or a number")
        return self.call(name[0], name.start(), depth) if self.take("(") else ColumnName(name[0])

    def call(self, written: str, offset: int, depth: int) -> Call:
        function, count = written.lower(), 0
        if function not in OF_ONE_VALUE + OF_SEVERAL_VALUES:
            help = suggestion(function, OF_ONE_VALUE + OF_SEVERAL_VALUES)
            help = "log is the natural logarithm; for base 10, write log(x) / log(10)." if _is_log(function) else help
            raise ExpressionError(f"unknown function {quoted(written)}", help, offset)
        while not count or self.take(","):
            self.sum(depth + 1)
            count += 1
        if not self.take(")"):
            raise self.unexpected("',' or ')'")
        if function in OF_ONE_VALUE and count > 1:
            raise ExpressionError(f"{function} takes one value, not {count}", self.usage, offset)
        # In R, mean(x) is the column's mean. Here x - mean(x) would silently be 0.
        if function in OF_SEVERAL_VALUES and count < 2:
            help = f"It combines values within each row, as in {function}(x1, x2, x3), and not a column's rows."
            raise ExpressionError(f"{function} takes at least two values", help, offset)
        return Call(function, count)


def _is_log(function: str) -> bool:
    return function in ("ln", "lg10", "log10", "log2")
