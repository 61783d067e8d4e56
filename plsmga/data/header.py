"""Finds the header among a file's first rows, and the wanted columns in it."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import zip_longest
from typing import Any

from plsmga.data.codes import looks_like_no_answer
from plsmga.data.table import ABOVE_HEADER, FURTHER_HEADER, MissingColumns, Skipped
from plsmga.data.waves import Waves
from plsmga.errors import Diagnostic, InputError, quoted
from plsmga.spec.data_section import Data
from plsmga.spec.spelling import NUMBER, folded, tidy
from plsmga.tables import grouped

# The header is looked for among this many rows.
HEAD_ROWS = 100
# What SurveyMonkey's second row holds under a question without items.
NO_ITEM = ("", "Response", "Open-Ended Response")
# Such a column is read unasked, to see if the same respondents are in several groups.
RESPONDENT_COLUMN = re.compile(
    r"(?i)(respondent|resp|participant|subject|subj|person|panel(l?ist)?|employee|customer|student|patient|user|case)"
    r"[ _.-]?(id|no|nr|num|number|code)|[pru]?id|respondent|participant|subject|prolific[ _]?p?id|worker[ _]?id"
)
Cells = Sequence[Any]


@dataclass(frozen=True)
class Request:
    """What is to be read from a file."""

    names: Sequence[str] | None  # None is every column that has a name of its own
    options: Data
    group: str = ""  # for a file per group: among several sheets or zipped files, the one so named is taken

    @cached_property
    def _wanted(self) -> set[str]:
        return set(map(folded, self.names or ()))

    @cached_property
    def _new_names(self) -> dict[str, str]:
        return {folded(old): new for old, new in self.options.rename.items()}

    def renamed(self, name: str) -> str:
        return self._new_names.get(folded(name), name) if self._new_names else name

    @cached_property
    def waves(self) -> Waves | None:
        return Waves(self.options.waves) if self.options.waves else None

    @property
    def kept_lines(self) -> tuple[int, ...]:
        return self.options.kept_rows(self.group)

    def _key(self, name: str) -> str:
        """A column's name in the spec, in the form in which it is matched."""
        name = self.renamed(name)
        return folded(self.waves.split(tidy(name))[1] if self.waves else name)

    def wants(self, name: str) -> bool:
        return self._key(name) in self._wanted

    def score(self, row: Cells) -> tuple[int, int]:
        """How much a row looks like the header: the wanted names in it, then its filled cells."""
        cells = [self._key(str(cell)[:2000]) for cell in row[:20_000] if cell is not None]
        return len(self._wanted.intersection(cells)), sum(map(bool, cells))


@dataclass(frozen=True)
class Header:
    names: list[str]  # up to the last column that has one
    position: int  # among the rows
    first_data_row: int
    score: tuple[int, int]
    skipped: tuple[Skipped, ...] = ()  # rows around it that could be respondents


def find_header(rows: Sequence[Cells], request: Request, lines: Sequence[int] = range(1, HEAD_ROWS + 1)) -> Header:
    """`lines` are the numbers of the rows."""
    scores = [request.score(row) for row in rows] or [(0, 0)]
    best = max(scores)
    if best[0]:
        position = [score[0] for score in scores].index(best[0])
    else:
        # Without names to go by: the first row about as full as the fullest, which a title is not.
        position = next(i for i, score in enumerate(scores) if score[1] >= 0.6 * best[1])
    for top in (position - 1, position):
        names = _two_row_names(rows[top:], request) if top >= 0 else None
        if not names or (score := request.score(names))[0] < best[0]:
            continue
        if top < position and score[0] == best[0] > 0:  # the upper row adds no name, and may be a title
            continue
        skipped = _answers_above(rows[:top], names, request, lines)
        # If the upper row has all the names, only its looks say that the lower one is no respondent.
        if top == position and score[0] == best[0]:
            if _holds_answers(rows[top + 1 :]) or lines[top + 1] in request.kept_lines:
                continue
            if any(item not in NO_ITEM for item in _wanted_cells(rows[top + 1], names, request)):
                skipped += (Skipped(FURTHER_HEADER, [lines[top + 1]], "the items of a two-row header", True),)
        return Header(names, top + 1, top + 2, score, skipped)
    names = names_in(rows[position]) if rows else []
    skipped = _answers_above(rows[:position], names, request, lines)
    return Header(names, position, _after_import_ids(rows, position), scores[position], skipped)


def _wanted_cells(row: Cells, names: list[str], request: Request) -> list[str]:
    return [cell for cell, name in zip(names_in(row), names, strict=False) if name and request.wants(name)]


def _answers_above(
    rows: Sequence[Cells], names: list[str], request: Request, lines: Sequence[int]
) -> tuple[Skipped, ...]:
    """The rows above the header that are no titles, but hold answers under most of the wanted names."""
    wanted, words = sum(map(request.wants, filter(None, names))), set(map(folded, request.options.answer_words))

    def holds_answers(row: Cells) -> bool:
        cells = _wanted_cells(row, names, request)
        answers = [cell for cell in cells if NUMBER.fullmatch(cell.replace(",", ".")) or folded(cell) in words]
        numbers = [float(cell) for cell in answers if NUMBER.fullmatch(cell)]
        numbers_the_columns = len(set(numbers)) == len(answers) > 3 and numbers == sorted(numbers)
        in_row = dict(zip(map(request.renamed, names), names_in(row), strict=False))
        lacks_group = in_row.get(request.options.group or "") == ""
        return not lacks_group and len(answers) > max(1, wanted / 2) and not numbers_the_columns

    above = [line for line, row in zip(lines, rows, strict=False) if holds_answers(row)]
    return (Skipped(ABOVE_HEADER, above, "values above the header"),) if above else ()


def names_in(row: Cells) -> list[str]:
    names = ["" if cell is None else tidy(str(cell)) for cell in row]
    while names and not names[-1]:
        names.pop()
    return names


def _two_row_names(rows: Sequence[Cells], request: Request) -> list[str] | None:
    """The column names of a SurveyMonkey header, with questions above items: `question [item]`, or the item alone."""
    if len(rows) < 3:
        return None
    questions, items = names_in(rows[0]), names_in(rows[1])
    pairs = list(zip_longest(questions, items, fillvalue=""))
    spans = any(item and not question for question, item in pairs)
    if sum(map(bool, questions)) < 2 or not (spans or set(items) & set(NO_ITEM[1:])):
        return None
    if not questions[0] or (items[0] and not any(item in NO_ITEM[1:] for item in items)):
        return None
    looks_like_surveymonkey = not items[0] and set(items) & set(NO_ITEM[1:])
    if not looks_like_surveymonkey and any(_are_answers(rows[1:]).values()):
        return None
    names, above = [], ""
    for question, item in pairs:
        above = question or above
        full = question if item in NO_ITEM else f"{above} [{item}]"
        names.append(next((name for name in (full, item, question) if name and request.wants(name)), full))
    return names


def _are_answers(rows: Sequence[Cells]) -> dict[int, bool]:
    """By column, whether the first row's filled cell is an answer like those below it."""
    first, *below = map(names_in, rows)
    return {k: bool(NUMBER.fullmatch(cell)) or _is_answer(cell, k, below) for k, cell in enumerate(first) if cell}


def _holds_answers(rows: Sequence[Cells]) -> bool:
    """Whether most cells of the first row are answers. Numbered items of a ranking are not enough."""
    first = names_in(rows[0])
    are_answers = [is_answer or looks_like_no_answer(first[k]) for k, is_answer in _are_answers(rows).items()]
    return 2 * sum(are_answers) > len(are_answers)


def _is_answer(item: str, column: int, below: list[list[str]]) -> bool:
    """Whether the cell is an answer, not an item's name. A checkbox repeats its name, but as its only answer."""
    cells = {row[column] for row in below if column < len(row)} - {""}
    return item in cells and len(cells) > 1


def _after_import_ids(rows: Sequence[Cells], header: int) -> int:
    """The position of the first data row. Qualtrics adds up to two header rows, of which the last holds ImportIds."""

    def holds_ids(row: Cells) -> bool:
        return any(isinstance(cell, str) and re.match(r"""\s*\{\s*["']ImportId""", cell) for cell in row[:50])

    filled = [i for i in range(header + 1, len(rows)) if any(rows[i])]
    # A respondent between the header and the ImportIds is no question text.
    is_respondent = bool(filled) and 2 * sum(bool(NUMBER.fullmatch(c)) for c in names_in(rows[filled[0]])) > len(
        rows[header]
    )
    return next((i for i in filled[: 1 if is_respondent else 2] if holds_ids(rows[i])), header) + 1


def match_columns(header: list[str], request: Request, file: str) -> dict[str, int]:
    """Each wanted name's position. The exact spelling wins; else case and Unicode form do not count."""
    if not header:
        raise InputError.of("The data file is empty.", file=file)
    if request.names is None:
        uses = Counter(header)
        return {name: position for position, name in enumerate(header) if name and uses[name] == 1}
    renamed = list(map(request.renamed, header))
    alike = grouped(range(len(renamed)), lambda position: folded(renamed[position]))
    names = request.names
    if request.waves:  # the table then has the file's names, until it is split
        by_wave = request.waves.columns(renamed, names, file).values()
        names = list(dict.fromkeys(column for columns in by_wave for column in columns.values()))
    if missing := [name for name in names if folded(name) not in alike]:
        raise MissingColumns(file, missing, renamed)
    positions: dict[str, int] = {}
    findings = []
    for name in names:
        matches = [i for i in alike[folded(name)] if renamed[i] == name] or alike[folded(name)]
        if len(matches) > 1:
            numbers = " and ".join(str(i + 1) for i in matches)
            message = f"Duplicate column name {quoted(name)}: it heads columns {numbers}."
            help = "Rename all but one of them. Under two header rows, name a column as 'question [item]'."
            findings.append(Diagnostic(message, help, file))
        elif matches[0] in positions.values():
            message = f"Two names in the spec match the column {quoted(header[matches[0]])}."
            findings.append(Diagnostic(message, "Use each column once.", file))
        positions[name] = matches[0]
    if findings:
        raise InputError(*findings)
    if not request.options.id:
        unasked = (k for k, *namesakes in alike.values() if not namesakes and RESPONDENT_COLUMN.fullmatch(renamed[k]))
        positions |= {renamed[k]: k for k in unasked if k not in positions.values()}
    return positions
