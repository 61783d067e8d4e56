"""Finds the header among a file's first rows."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import zip_longest

from plsmga.data.codes import looks_like_no_answer
from plsmga.data.request import Cells, Request
from plsmga.data.table import ABOVE_HEADER, FURTHER_HEADER, Skipped
from plsmga.spec.spelling import NUMBER, folded, tidy

# The header is looked for among this many rows.
HEAD_ROWS = 100
# What SurveyMonkey's second row holds under a question without items.
NO_ITEM = ("", "Response", "Open-Ended Response")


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
        adds_profile = sum(map(request.only_describes, names)) > sum(
            map(request.only_describes, names_in(rows[position]))
        )
        if top < position and score[0] == best[0] > 0 and not adds_profile:  # the upper row may be a title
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
        names.append(next((name for name in (full, item, question) if name and request.reads(name)), full))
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
    numbers = sum(bool(NUMBER.fullmatch(cell)) for i in filled[:1] for cell in names_in(rows[i]))
    is_respondent = bool(filled) and 2 * numbers > len(rows[header])
    return next((i for i in filled[: 1 if is_respondent else 2] if holds_ids(rows[i])), header) + 1
