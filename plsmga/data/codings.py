"""The numbers that data.answers gives to each column's answers, settled once for all files."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from plsmga.data.codes import looks_like_no_answer
from plsmga.data.numbers import distinct_cells, is_word, plain_numbers, read_number
from plsmga.data.scales import agreement, agreement_scale, numbered_answer
from plsmga.data.table import Table, object_array
from plsmga.errors import InputError, listing, quoted
from plsmga.spec.data_section import Data
from plsmga.spec.data_values import Scale, scales_by_name
from plsmga.spec.schema import Spec
from plsmga.spec.source import Source
from plsmga.spec.spelling import NUMBER, folded, group_label, yaml_list
from plsmga.tables import grouped


def answer_key(cell: Any) -> str:
    """The form in which answers are matched."""
    return folded(group_label(str(cell).replace("_x000D_", "").replace("’", "'")))


@dataclass(frozen=True)
class Coding:
    """The spec's numbers for one column's answers."""

    answers: tuple[str, ...] = ()
    codes: Mapping[str, float] = field(default_factory=dict)  # by `answer_key`
    in_order: bool = False  # coded by position; an unlisted number is then an error, being off that scale
    entry: str = ""  # its column or construct in data.answers; empty if it is for all columns
    applies: bool = False  # the column has these answers, and not numbers on a scale of its own

    @classmethod
    def of(cls, scale: Scale, entry: str = "") -> "Coding":
        numbers = scale.values() if isinstance(scale, dict) else _numbers_in_order(scale)
        codes = {answer_key(answer): float(code) for answer, code in zip(scale, numbers, strict=True)}
        return cls(tuple(scale), codes, not isinstance(scale, dict), entry)

    def lists(self, cell: Any) -> bool:
        return answer_key(cell) in self.codes

    @cached_property
    def numerals(self) -> dict[float, float]:
        """The codes of the answers that are numbers themselves."""
        return {float(key): code for key, code in self.codes.items() if NUMBER.fullmatch(key)}

    @cached_property
    def recoded(self) -> set[float]:
        """The numbers that it turns into other numbers."""
        return {number for number, code in self.numerals.items() if number != code}

    @cached_property
    def keeps_numbers(self) -> bool:
        """Whether every answer that shows a number, as 7 and `7 - Always` do, is coded as that number."""
        numbered = ((numbered_answer(key), code) for key, code in self.codes.items())
        return not self.recoded and all(answer.number == code for answer, code in numbered if answer)


def _numbers_in_order(answers: Sequence[str]) -> list[float]:
    """1, 2, 3, ...; but in a list such as [Never, 1, 2, 3, Always], the numbers stay what they are."""
    starts = [float(answer) - position for position, answer in enumerate(answers) if NUMBER.fullmatch(answer)]
    start = starts[0] if len(starts) > 1 and len(set(starts)) == 1 else 1
    return [start + position for position in range(len(answers))]


def codings_of(spec: Spec) -> dict[str, Coding]:
    """The coding of each column of the file that has one."""
    answers: Any = spec.data.answers
    if scales := scales_by_name(answers):
        by_column = spec.model.by_column({entry: Coding.of(scale, entry) for entry, scale in scales.items()})
    else:
        answered = [*spec.model.indicators, *spec.data.formula_inputs]
        by_column = dict.fromkeys(answered, Coding.of(answers)) if answers else {}
    return {name: by_column[name] for name in spec.columns if name in by_column}


@dataclass
class _Content:
    """What one column holds in all files, apart from its missing codes."""

    numbers: set[float] = field(default_factory=set)
    listed_texts: set[str] = field(default_factory=set)  # by key; `None` and `-` are among them if they are listed
    has_listed_labels: bool = False  # as the value labels of numbers that are right as they are

    def add(self, table: Table, name: str, coding: Coding, options: Data) -> None:
        cells = object_array(distinct_cells(table.columns[name])[1])
        values = plain_numbers(cells, options.decimal or ".")
        self.numbers |= set(values[np.isfinite(values)].tolist()) - set(options.codes_of(name))
        texts = {answer_key(cell) for cell in cells[~np.isfinite(values)] if cell is not None}
        self.listed_texts |= texts & coding.codes.keys()

    def fits(self, coding: Coding) -> bool:
        return self.numbers <= coding.numerals.keys()

    def is_worded(self, coding: Coding) -> bool:
        """A listed `None` alone is no proof, as it may mark a missing value among the numbers of another scale."""
        surely = bool(coding.entry) or self.fits(coding) or not any(map(is_word, coding.codes))
        return any(surely or is_word(key) for key in self.listed_texts)


class SettledCodings:
    """Decides for each column, over all files and before any row is left out, whether its coding applies.

    Deciding by file would code one group's answers by the list, and leave another's as they are.
    """

    def __init__(self, tables: Sequence[Table], spec: Spec, source: Source) -> None:
        self._spec, self._source, self._given = spec, source, codings_of(spec)
        self._contents = {name: _Content() for name in self._given}
        for name, coding in self._given.items():
            for table in tables:
                self._contents[name].has_listed_labels |= _use_value_labels(table, name, coding, spec.data)
                self._contents[name].add(table, name, coding, spec.data)
        self.by_column = {name: replace(coding, applies=self._applies(name)) for name, coding in self._given.items()}

    def _applies(self, name: str) -> bool:
        coding, content = self._given[name], self._contents[name]
        if content.is_worded(coding):
            return True
        if coding.entry:
            return not content.numbers.isdisjoint(coding.numerals)
        if content.numbers.isdisjoint(coding.recoded):
            return bool(coding.recoded and content.numbers) and content.fits(coding)
        if content.fits(coding):
            return True
        # The column holds a number that is to be recoded, beside unlisted ones. So it may have a scale of its own.
        others = self._contents.values()
        if any(not other.numbers.isdisjoint(coding.recoded) and other.is_worded(coding) for other in others):
            return False
        if coding.in_order and any(other.is_worded(coding) for other in others):
            return False
        lists_a_whole_scale = coding.in_order or any(len(o.numbers) > 2 and o.fits(coding) for o in others)
        if lists_a_whole_scale or name not in self._spec.model.indicators:
            raise self._may_have_its_own_scale(name)
        return True

    def _may_have_its_own_scale(self, name: str) -> InputError:
        unlisted = sorted(self._contents[name].numbers - self._given[name].numerals.keys())
        message = f"data.answers recodes numbers that {quoted(name)} holds, but does not list its"
        message += f" {listing(f'{number:g}' for number in unlisted)}."
        help = "List them, or put them in data.missing_codes. If the column has a scale of its own, give data.answers"
        return InputError(self._source.at(("data", "answers"), message, f"{help} by construct or column.", key=True))

    @cached_property
    def _columns_by_entry(self) -> dict[str, list[str]]:
        return grouped(self._given, lambda name: self._given[name].entry)

    @property
    def are_used(self) -> bool:
        return any(coding.applies for coding in self.by_column.values())

    def doubts(self) -> Iterator[str]:
        """Warnings that the numbers may not be what the spec means."""
        for names in self._columns_by_entry.values():
            yield from _misordered(self._given[names[0]])
            yield from self._answers_taken_as_missing(names)

    def _answers_taken_as_missing(self, names: list[str]) -> Iterator[str]:
        coding, options = self._given[names[0]], self._spec.data
        for answer in coding.answers:
            key = answer_key(answer)
            code, number = coding.codes[key], read_number(key, ".")
            is_on_scale = coding.in_order or min(coding.codes.values()) < code < max(coding.codes.values())
            if not is_on_scale or number == code or looks_like_no_answer(answer):
                continue
            holding = (n for n in names if key in self._contents[n].listed_texts or number in self._contents[n].numbers)
            coded = (name for name in holding if self.by_column[name].applies and code in options.codes_of(name))
            if lost := [name for name in coded if key not in options.code_words(name)]:
                yield (
                    f"In {listing(lost)}, the answer {quoted(answer)} is coded {code:g}, which is a missing code, so it"
                    " is taken as missing. If it is an answer, give it another number in data.answers; if it is none,"
                    " list it in data.missing_codes."
                )

    def unused_entries(self) -> Iterator[str]:
        """Warns of an entry of data.answers that matches no answer in the data."""
        for entry in scales_by_name(self._spec.data.answers) or ([""] if self._spec.data.answers else []):
            of_entry = {name: self._contents[name] for name in self._columns_by_entry.get(entry, [])}
            if not any(self._is_matched(name, content) for name, content in of_entry.items()):
                cause = "none of its answers is in the data" if of_entry else "it is the entry of no column in the file"
                yield f"data.answers{f' of {entry}' if entry else ''} changes nothing: {cause}."

    def _is_matched(self, name: str, content: _Content) -> bool:
        is_listed = bool(content.numbers) and content.fits(self._given[name])
        return self.by_column[name].applies or content.has_listed_labels or is_listed

    def unused_numbers(self) -> Iterator[str]:
        """Notes a number that is to be recoded, but that no row has; unlike a misspelt word, it causes no error."""
        for entry, names in self._columns_by_entry.items():
            coding, applied = self._given[names[0]], [name for name in names if self.by_column[name].applies]
            absent = coding.recoded.difference(*(self._contents[name].numbers for name in applied))
            if applied and absent and not coding.in_order:
                numbers = listing(f"{number:g}" for number in sorted(absent))
                yield f"data.answers{f' of {entry}' if entry else ''} recodes {numbers}, which no row has."


def _use_value_labels(table: Table, name: str, coding: Coding, options: Data) -> bool:
    """Whether the coding lists the column's value labels. If it numbers them otherwise, they replace the numbers."""
    if not (labels := table.value_labels.get(name)) or coding.recoded:
        return False
    rows, cells = distinct_cells(table.columns[name])
    answers = [cell for cell in cells if cell is not None and cell not in options.codes_of(name)]
    listed = [cell for cell in answers if coding.lists(labels.get(cell, ""))]
    if any(coding.codes[answer_key(labels[cell])] != cell for cell in listed):
        table.columns[name] = object_array([labels.get(cell, cell) if cell in answers else cell for cell in cells])[
            rows
        ]
        del table.value_labels[name]
    return bool(listed)


def _misordered(coding: Coding) -> Iterator[str]:
    """Warns of an agreement scale whose codes neither rise nor fall with agreement."""
    ranks = {answer: agreement(answer) for answer in coding.answers}
    codes = [coding.codes[answer_key(a)] for a in sorted(ranks, key=lambda answer: ranks[answer] or 0)]
    if agreement_scale(ranks) and codes not in (sorted(codes), sorted(codes, reverse=True)):
        yield f"data.answers codes {yaml_list(coding.answers)} in another order than their agreement."
