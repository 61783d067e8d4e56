"""Writes a commented starter spec from a data file, guessing constructs from column prefixes."""

import json
import re
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from plsmga import limits
from plsmga.data.codes import suspected_codes
from plsmga.data.files import read_file
from plsmga.data.labels import assign_groups
from plsmga.data.numbers import EXPORT_NUMBERS, distinct_cells, read_number
from plsmga.data.oddities import drop_question_row
from plsmga.data.table import Table
from plsmga.errors import InputError, listing, quoted, suggestion
from plsmga.spec.schema import Data, Spec
from plsmga.spec.source import Source
from plsmga.spec.spelling import folded, printable

_NUMBERED = re.compile(r"(.*?\w)[\s_.\-]*\[?\d+\]?[a-z]?(?:_?[rR])?")
_LETTERED = re.compile(r"(.+)[_.]\w")

_TEMPLATE = """\
# A starter spec. Check each guess, then: plsmga validate SPEC, and plsmga run SPEC.
data:
  file: {file}  # relative to this spec
{group}
{codes}
  missing: listwise  # or impute, mean or error
  # reverse: []  # reverse-keyed items

model:
  # Guessed from column prefixes. A list is Mode A; for a formative construct write
  # Name: {{indicators: [x1, x2], mode: B}}
  constructs:
{constructs}
{unused}
  # A placeholder: replace it with the paths of your theory.
  paths:
    - {path}

seed: 1
bootstrap: {{samples: 10000, intervals: [percentile, bca]}}
permutation: {{samples: 5000}}
compare: [path]  # or all
{tests}
adjust: holm
# equivalence: 0.1  # the smallest difference that matters
"""


def starter_spec(path: Path, group: str | None) -> str:
    table = read_file(path, None, Data())
    column = next((name for name in table.columns if group and folded(name) == folded(group)), None)
    if group and column is None:
        raise InputError.of(f"{path} has no column {quoted(group)}.", suggestion(group, table.columns))
    numeric = [name for name in table.columns if name != column and _is_numeric(table, name)]
    constructs = _guess_constructs(numeric)
    if len(constructs) < 2:
        message = f"{path} has {len(numeric)} numeric column(s) beside the group; a model needs two constructs."
        raise InputError.of(message, f"{EXPORT_NUMBERS} Its header reads: {listing(map(quoted, table.header), 5)}.")
    indicators = [name for names in constructs.values() for name in names]
    drop_question_row(table, indicators)
    unused = [name for name in numeric if name not in indicators]
    *predictors, outcome = constructs
    tests = f"tests: [{', '.join(Spec.model_fields['tests'].default)}]"
    return _TEMPLATE.format(
        file=_scalar(path.as_posix()),
        group=_group_line(table, column, indicators),
        codes=_codes_line(table, indicators),
        constructs="\n".join(f"    {name}: [{', '.join(map(_scalar, names))}]" for name, names in constructs.items()),
        unused=f"  # Numeric columns left out: {printable(listing(unused, 20))}\n" if unused else "",
        path=f"{', '.join(predictors)} -> {outcome}",
        tests=tests if column else f"# {tests}",
    )


def _numbers(table: Table, name: str) -> list[float | None]:
    """The distinct values below the first row, which may hold the question's text."""
    cells = distinct_cells(table.columns[name][1:])[1]
    return [number if (number := read_number(cell, ".")) is not None else read_number(cell, ",") for cell in cells]


def _is_numeric(table: Table, name: str) -> bool:
    numbers = _numbers(table, name)
    return None not in numbers and sum(number == number for number in numbers) > 1


def _guess_constructs(numeric: list[str]) -> dict[str, list[str]]:
    by_prefix: dict[str, list[str]] = {}
    for name in numeric:
        found = _NUMBERED.fullmatch(name) or _LETTERED.fullmatch(name)
        prefix = re.sub(r"\W+", "_", found[1] if found else name).strip("_") or "x"
        by_prefix.setdefault(prefix[:1].upper() + prefix[1:], []).append(name)
    blocks = {prefix: names for prefix, names in by_prefix.items() if len(names) > 1}
    if len(blocks) >= 2:
        return blocks
    by_prefix = {prefix: names for prefix, names in by_prefix.items() if prefix.upper() != "ID"}
    if len(by_prefix) >= 2:
        return by_prefix
    return {f"C{number}": [name] for number, name in enumerate(numeric[: limits.INDICATORS], 1)}


def _group_line(table: Table, column: str | None, indicators: list[str]) -> str:
    if column:
        labels = assign_groups(table, Data(group=column), Source("")).names
        return f"  group: {_scalar(column)}  # labels: {printable(listing(labels))}"
    few = [
        name
        for name, cells in table.columns.items()
        if name not in indicators and 2 <= len(distinct_cells(cells)[1]) <= 6
    ]
    hint = f"; perhaps {printable(listing(few, 4))}" if few else ""
    return f"  # group: COLUMN  # the column that holds each row's group{hint}"


def _codes_line(table: Table, indicators: list[str]) -> str:
    """By column, if a code of one is an answer in another."""

    def listed(codes: Iterable[float]) -> str:
        return f"[{', '.join(f'{code:g}' for code in sorted(codes))}]"

    values = {name: np.array(_numbers(table, name), dtype=float) for name in indicators}
    suspects = {name: suspected_codes(column) for name, column in values.items()}
    codes = {code for found in suspects.values() for code in found}
    if not codes:
        return "  # missing_codes: [-99]"
    guess = listed(codes)
    if any(codes.intersection(values[name].tolist()) - set(suspects[name]) for name in indicators):
        guess = "{" + ", ".join(f"{_scalar(name)}: {listed(found)}" for name, found in suspects.items() if found) + "}"
    return f"  missing_codes: {guess}  # guessed: far outside the scale"


def _scalar(text: str) -> str:
    plain = re.fullmatch(r"[\w./][\w./\-]*", text) and text != "null"
    return text if plain else json.dumps(text, ensure_ascii=not text.isprintable())
