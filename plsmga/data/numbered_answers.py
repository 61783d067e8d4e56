"""Whether the numbers in answers such as `7 - Always` are points of one scale, and not counts in different units."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import permutations

import numpy as np

from plsmga.data.codes import HIGHEST_RATING, LOWEST_RATING, looks_like_no_answer
from plsmga.data.codings import Coding, answer_key
from plsmga.data.numbers import distinct_cells, plain_numbers
from plsmga.data.scales import NumberedAnswer, agreement, in_natural_order, numbered_answer
from plsmga.data.table import Table, object_array
from plsmga.errors import InputError, PlsmgaError, quoted
from plsmga.spec.data_section import Data
from plsmga.spec.spelling import folded, tidy, yaml_scalar
from plsmga.tables import grouped

# A column's numbered answers, by their text.
Numbered = dict[str, NumberedAnswer]


def is_rating_scale(answers: Collection[NumberedAnswer], plain: Collection[float]) -> bool:
    """Whether answers such as `7 Always`, beside `plain` numbers, are ratings. `2 tahun` has the same form."""
    answers = [answer for answer in answers if not looks_like_no_answer(answer.label)]
    if all(agreement(answer.label) is not None for answer in answers):
        return True
    numbers = {*(answer.number for answer in answers), *(n for n in plain if LOWEST_RATING <= n <= HIGHEST_RATING)}
    labels = [_wording(answer) for answer in set(answers)]
    # A unit recurs with other numbers, perhaps as a plural.
    has_unit = any(a == b or (b.startswith(a) and len(b) - len(a) <= 2) for a, b in permutations(labels[:50], 2))
    is_short = min(numbers) >= LOWEST_RATING and max(numbers) <= HIGHEST_RATING + 1
    return is_short and len(numbers) > (max(numbers) - min(numbers) + 1) / 2 and not has_unit


def check_numbered_answers(
    tables: Sequence[Table], names: Sequence[str], codings: Mapping[str, Coding], options: Data
) -> None:
    """Refuses different answers with one number, unless they are translations of each other."""
    found = [{name: _numbered_in(t, name, codings.get(name, Coding()), options) for name in names} for t in tables]
    for name in names:
        in_all = {text: answer for by_name in found for text, answer in by_name[name].items()}
        by_wording = grouped(in_all.values(), _wording).values()
        wording_recurs = any(len({answer.number for answer in alike}) > 1 for alike in by_wording)
        for table, by_name in zip(tables, found, strict=True):
            rivals = list(_rivals(by_name[name]))
            if rivals and (wording_recurs or not _are_translations(table, by_name, rivals)):
                raise _merged(table, name, rivals[0], in_all, keeps_numbers=not wording_recurs)
        # Each file may have its language. But then no wording has another number in another file.
        if (alike := next(_rivals(in_all), None)) and _moves_between_files(name, found):
            table = next(table for table, by_name in zip(tables, found, strict=True) if alike[1] in by_name[name])
            raise _merged(table, name, alike, in_all, keeps_numbers=False)


def _numbered_in(table: Table, name: str, coding: Coding, options: Data) -> Numbered:
    """The answers whose own number is used."""
    column = table.columns[name]
    if column.dtype == float or (column.dtype != object and not (np.strings.str_len(column) > 2).any()):
        return {}
    cells = object_array(distinct_cells(column)[1])
    no_answers = {*options.codes_of(name), *options.code_words(name)}
    texts = (cell for cell in cells[np.isinf(plain_numbers(cells, "."))] if isinstance(cell, str))
    numbered = {text: answer for text in texts if (answer := numbered_answer(text)) and not coding.lists(text)}
    return {
        text: answer
        for text, answer in numbered.items()
        if no_answers.isdisjoint([answer.number, folded(answer.label), answer_key(text)])
    }


def _wording(answer: NumberedAnswer) -> str:
    """`Neutral` and `Neither agree nor disagree` are one answer."""
    return re.sub(r"[\W_]", "", folded(answer.label)) if agreement(answer.label) != 0 else "neutral"


def _rivals(numbered: Numbered) -> Iterator[list[str]]:
    """Each set of texts that have one number but differ in wording."""
    for texts in grouped(numbered, lambda text: numbered[text].number).values():
        if len(by_wording := {_wording(numbered[text]): text for text in texts}) > 1:
            yield list(by_wording.values())


def _moves_between_files(name: str, found: Sequence[Mapping[str, Numbered]]) -> bool:
    numbers: dict[str, set[float]] = {}
    for by_name in found:
        for wording, answers in grouped(by_name[name].values(), _wording).items():
            in_file = {answer.number for answer in answers}
            if numbers.setdefault(wording, in_file).isdisjoint(in_file):
                return True
    return False


def _are_translations(table: Table, by_name: Mapping[str, Numbered], rivals: list[list[str]]) -> bool:
    """Whether the rivals belong to sets of answers that no respondent mixes, as languages do."""
    from scipy.sparse import coo_array, csgraph  # slow to load, and seldom needed

    # An answer without a rival, such as `3 - Neutral`, may be the same in both languages.
    with_rivals = {name: [text for texts in _rivals(numbered) for text in texts] for name, numbered in by_name.items()}
    if sum(map(bool, with_rivals.values())) < 2:  # in one column, nobody can mix answers
        return False
    node = {text: k for k, text in enumerate(dict.fromkeys(text for texts in with_rivals.values() for text in texts))}
    links, size = [], len(node) + len(table.lines)
    for name in filter(with_rivals.__getitem__, with_rivals):
        rows, cells = distinct_cells(table.columns[name])
        chosen = np.array([node.get(cell, -1) for cell in cells])[rows]
        links.append(np.array([chosen, len(node) + np.arange(len(rows))])[:, chosen >= 0])
    ends = np.hstack(links)
    graph = coo_array((np.ones(ends.shape[1]), (ends[0], ends[1])), shape=(size, size))
    language = csgraph.connected_components(graph, directed=False)[1]
    return all(len({language[node[text]] for text in texts}) == len(texts) for texts in rivals)


def _merged(table: Table, name: str, rivals: list[str], numbered: Numbered, *, keeps_numbers: bool) -> PlsmgaError:
    """The advice is a map, since a list would give translations of one answer different numbers."""
    line = int(table.lines[table.columns[name].tolist().index(rivals[1])])
    by_key = {answer_key(text): (tidy(text), answer.number) for text, answer in numbered.items()}
    numbers = {text: f"{number:g}" if keeps_numbers else "NUMBER" for text, number in by_key.values()}
    entries = ", ".join(f"{yaml_scalar(text)}: {numbers[text]}" for text in in_natural_order(numbers)[:30])
    return InputError.of(
        f"In {quoted(name)}, the answers {quoted(rivals[0])} and {quoted(rivals[1])} have the same number, but may not"
        " mean the same.",
        "Give each answer its number, and the same one only to those that mean the same, in data.answers:"
        f" {{{yaml_scalar(name)}: {{{entries}}}}}",
        file=table.file,
        line=line,
    )
