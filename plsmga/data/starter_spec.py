"""Writes a commented starter spec from a data file."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from plsmga.data.codes import suspected_codes
from plsmga.data.files import DataFile
from plsmga.data.guesses import Block, Column, describe_column, guess_blocks
from plsmga.data.numbers import distinct_cells, is_word
from plsmga.data.request import Request
from plsmga.data.starter_groupings import folder_names, grouping_lines, hypothesis_lines, propose_grouping
from plsmga.data.summary_rows import skip_summary_rows
from plsmga.data.table import Table
from plsmga.data.text_rows import skip_question_row
from plsmga.errors import InputError, listing, quoted, suggestion
from plsmga.spec.data_section import Data
from plsmga.spec.spelling import folded, printable, yaml_list, yaml_scalar

_SORT = "sort these from lowest to highest, then remove the first #"
_TEMPLATE = """\
# A starter spec. Check each guess, then: plsmga validate SPEC, and plsmga run SPEC.
data:
  file: {file}  # relative to this spec
{data}
  missing: listwise  # or impute, mean or error
  # reverse: []  # reverse-keyed items

model:
  # Guessed from grids, question numbers and column prefixes. A list is Mode A; for a formative
  # construct write Name: {{indicators: [x1, x2], mode: B}}
  constructs:
{constructs}
{unused}
  # A placeholder: replace it with the paths of your theory.
  paths:
    - {path}

{hypotheses}

seed: 1
bootstrap: {{samples: 10000, intervals: [bca, jackknife]}}
assess: [htmt]  # discriminant validity, with its upper limit
{off}pooled: true  # all rows as one more column
{off}tests: [micom, distance, {omnibus}jackknife]
{off}compare: [path]  # or all
# equivalence: 0.1  # the smallest difference that matters
"""


def starter_spec(path: Path, group_columns: Sequence[str] | None, as_written: str) -> str:
    """The text of a starter spec, which gives the data file's path as `as_written`."""
    table = DataFile(path).read(Request(None, Data()))
    _drop_other_rows(table)
    typed = {_group_column(table, text): text for text in group_columns or () if text}
    groupings = {name: propose_grouping(table, column) for column, name in folder_names(typed).items()}
    columns = [describe_column(table, name) for name in table.columns if name not in typed]
    blocks = guess_blocks(columns)
    if len(blocks) < 2:
        answered_columns = sum(len(block.columns) for block in blocks)
        message = f"{path} has {answered_columns} column(s) of answers; a model needs two constructs."
        raise InputError.of(message, f"Its header reads: {listing(map(quoted, table.header), 5)}.")
    # A scale without a known order has no numbers yet. Its construct waits as a comment, if the model can spare it.
    ready = [block for block in blocks if not block.answers or block.has_order]
    active = ready if len(ready) > 1 else blocks
    used = [c.name for block in blocks for c in block.columns]
    unused = [c.name for c in columns if c.is_item and _has_numbers(c) and c.name not in used]
    *predictors, outcome = (block.name for block in active)
    data = [
        *(grouping_lines(groupings) if groupings else [_hint_at_groups(table, used)]),
        *_where(table),
        *_renames(blocks),
        *_answers(blocks),
        _codes_line(active),
    ]
    return _TEMPLATE.format(
        file=yaml_scalar(as_written),
        data="\n".join(data),
        constructs="\n".join(_construct_line(block, active=block in active) for block in blocks),
        unused=f"  # Columns left out: {printable(listing(unused, 20))}\n" if unused else "",
        path=f"{', '.join(predictors)} -> {outcome}",
        hypotheses="\n".join(hypothesis_lines(f"{predictors[0]} -> {outcome}", groupings)),
        off="" if groupings else "# ",
        omnibus="" if {len(grouping.groups) for grouping in groupings.values()} == {2} else "omnibus, ",
    )


def _has_numbers(column: Column) -> bool:
    return not column.needs_order or Block(column.name, [column]).has_order


def _drop_other_rows(table: Table) -> None:
    """Drops question texts and totals, judging by the columns that look like items in the other rows."""
    few = [name for name, cells in table.columns.items() if len(distinct_cells(cells[1:])[1]) <= len(cells) / 2]
    numeric = [name for name, cells in table.columns.items() if not any(map(is_word, distinct_cells(cells[1:])[1]))]
    skip_question_row(table, numeric or few, {}, Data())
    if items := [name for name in numeric if name in few]:
        skip_summary_rows(table, items, Data())


def _group_column(table: Table, group: str) -> str:
    """The column of that name, or the one question that has it as a part."""
    if group in table.columns:
        return group
    named = [name for name in table.columns if folded(name) == folded(group)]
    # A part of a name of one word is more likely a slip, as `age` is for `language`.
    questions = (name for name in table.columns if not (name.isascii() and name.isalnum()))
    matches = named or [name for name in questions if folded(group) and folded(group) in folded(name)]
    if len(matches) > 1:
        names = listing((quoted(name, 200) for name in matches), 20)
        message = f"--group {quoted(group)} fits {len(matches)} columns of {table.file}: {names}."
        raise InputError.of(message, "Give more of the name, so that it fits only one.")
    if not matches:
        raise InputError.of(f"{table.file} has no column {quoted(group)}.", suggestion(group, table.columns))
    return matches[0]


def _hint_at_groups(table: Table, indicators: list[str]) -> str:
    others = [name for name in table.columns if name not in indicators]
    few = [name for name in others if 2 <= len(distinct_cells(table.columns[name])[1]) <= 6]
    hint = f"; perhaps {printable(listing(few, 4))}" if few else ""
    return f"  # group: COLUMN  # the column that holds each row's group{hint}"


def _where(table: Table) -> Iterator[str]:
    if "Finished" in table.columns:
        yield "  # where: {Finished: true}  # leaves out those who broke off"


def _renames(blocks: list[Block]) -> Iterator[str]:
    pairs = [(c.name, new) for b in blocks for c, new in zip(b.columns, b.items, strict=True) if c.name != new]
    if pairs:
        yield "  rename:"
    for old, new in pairs:
        key = yaml_scalar(old)
        yield f"    ? {key}\n    : {new}" if len(key) > 200 else f"    {key}: {new}"  # YAML's form for a long key


def _answers(blocks: list[Block]) -> Iterator[str]:
    worded = [block for block in blocks if block.answers]
    if (
        len(worded) == len(blocks)
        and len({frozenset(map(folded, b.answers)) for b in blocks}) == 1
        and not blocks[0].has_order
    ):
        yield "  # The order of these answers is not known, so the spec cannot run yet. They are coded 1, 2, 3, ..."
        yield f"  # answers: {yaml_list(blocks[0].answers)}  # {_SORT}"
        return
    if worded:
        yield "  answers:  # coded 1, 2, 3, ... in this order"
    for block in worded:
        line = f"{block.name}: {yaml_list(block.answers)}"
        if "no opinion" in map(folded, block.answers):
            yield "    # If 'No opinion' is not the middle of the scale, move it to missing_codes."
        if block.has_order:
            yield f"    {line}  # a guess: check the order, and add any that nobody chose"
        else:
            yield f"    # {line}  # {_SORT}"


def _construct_line(block: Block, *, active: bool) -> str:
    remark = f"  # {printable(block.question[:100])}" if block.question else ""
    remark = remark if active else "  # once its answers are sorted"
    return f"    {'' if active else '# '}{block.name}: {yaml_list(block.items)}{remark}"


def _codes_line(blocks: list[Block]) -> str:
    """The line for missing_codes: one list, or a list by column if one column's code is another's answer."""

    def listed(codes: set[float], words: list[str]) -> str:
        return f"[{', '.join([*(f'{code:g}' for code in sorted(codes)), *map(yaml_scalar, dict.fromkeys(words))])}]"

    columns = {name: column for block in blocks for name, column in zip(block.items, block.columns, strict=True)}
    suspects = {
        name: {n for n in column.numbers if not 0 <= n < 20}
        if column.needs_order
        else {*suspected_codes(np.array(column.numbers))}
        for name, column in columns.items()
    }
    codes, words = set().union(*suspects.values()), [word for column in columns.values() for word in column.no_answers]
    if not codes and not words:
        return "  # missing_codes: [-99]"
    guess = listed(codes, words)
    if any(codes.intersection(column.numbers) - suspects[name] for name, column in columns.items()):
        by_column = {name: listed(suspects[name], column.no_answers) for name, column in columns.items()}
        entries = (f"{yaml_scalar(name)}: {text}" for name, text in by_column.items() if text != "[]")
        guess = "{" + ", ".join(entries) + "}"
    return f"  missing_codes: {guess}  # guessed: far outside the scale, or no answer"
