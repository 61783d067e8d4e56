"""Computes a column of data.compute from others in the same row."""

from collections.abc import Callable, Mapping

import numpy as np

from plsmga.arrays import Floats
from plsmga.data.table import Table
from plsmga.errors import InputError, PlsmgaError, quoted
from plsmga.pls.formulas import OPERATORS
from plsmga.spec.column_formulas import Call, ColumnName, parse_column_formula

# Each takes its values on the first axis, and gives NaN for a row that lacks any of them.
_FUNCTIONS: dict[str, Callable[[Floats], Floats]] = {
    "log": lambda values: np.log(values[0]),
    "sqrt": lambda values: np.sqrt(values[0]),
    "abs": lambda values: np.abs(values[0]),
    "mean": lambda values: values.mean(axis=0),
    "sum": lambda values: values.sum(axis=0),
    "min": lambda values: values.min(axis=0),
    "max": lambda values: values.max(axis=0),
}
# So that 0.1 + 0.2 meets a bound of 0.3, and equal sums tie whatever the order of their terms.
_SIGNIFICANT_DIGITS = 14


def computed_column(table: Table, name: str, formula: str, inputs: Mapping[str, Floats]) -> Floats:
    """The formula's value in each row, with NaN where one of the `inputs` is missing."""
    stack: list[Floats] = []
    for step in parse_column_formula(formula):
        if isinstance(step, ColumnName | float):
            stack.append(inputs[step.name] if isinstance(step, ColumnName) else np.full(len(table.lines), step))
            continue
        operation, count = (step.function, step.arguments) if isinstance(step, Call) else (step, 2)
        arguments = np.array(stack[-count:])
        with np.errstate(all="ignore"):
            result = _FUNCTIONS[operation](arguments) if isinstance(step, Call) else OPERATORS[step](*arguments)
        # Checked at each step, as a later one could hide it: max(log(0), 1) is 1.
        if len(undefined := np.flatnonzero(~np.isfinite(result) & ~np.isnan(arguments).any(axis=0))):
            what = _undefined(operation, arguments[:, undefined[0]])
            raise _error(table, name, what, undefined.tolist(), inputs)
        stack[-count:] = [result]
    return _rounded(stack.pop())


def _rounded(values: Floats) -> Floats:
    distinct, of_row = np.unique(values, return_inverse=True)
    is_whole = distinct == np.round(distinct)
    short = [float(f"{value:.{_SIGNIFICANT_DIGITS}g}") for value in distinct[~is_whole].tolist()]
    distinct[~is_whole] = short
    return np.asarray(distinct[of_row] + 0.0)  # adding 0 turns −0 into 0


def _undefined(operation: str, arguments: Floats) -> str:
    if operation in ("log", "sqrt"):
        return f"the {'log' if operation == 'log' else 'square root'} of {arguments[0]:zg}"
    return "a division by 0" if operation == "/" and arguments[1] == 0 else "a number too large to hold"


def _error(table: Table, name: str, what: str, rows: list[int], inputs: Mapping[str, Floats]) -> PlsmgaError:
    line = int(table.lines[rows[0]])
    known = ", ".join(f"{column} is {values[rows[0]]:.15g}" for column, values in list(inputs.items())[:4])
    message = (
        f"In row {line}, {quoted(name)} is undefined: it takes {what} ({known.replace(' is nan', ' is missing')})."
    )
    message += f" It is so in {len(rows) - 1:,} more row(s)." if len(rows) > 1 else ""
    help = "Change the formula, as to log(x + 1); list a code for no answer in data.missing_codes; or leave such rows"
    return InputError.of(message, f"{help} out with data.where, by a column of the file.", file=table.file, line=line)
