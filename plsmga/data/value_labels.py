"""data.answers for numbers that have labels: as value labels of SPSS, or in the cell, as in `4 - Agree`."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from plsmga.data.codes import looks_like_no_answer
from plsmga.data.codings import Coding, answer_key
from plsmga.data.numbers import distinct_cells, is_word, read_number
from plsmga.data.scales import numbered_answer
from plsmga.data.table import Table, object_array
from plsmga.errors import InputError, quoted
from plsmga.spec.data_section import Data
from plsmga.spec.spelling import folded

# A column with more values is a measurement or free text, which no list of labels covers.
MOST_DISTINCT = 1000


class _Answer(NamedTuple):
    cell: Any
    text: Any  # its label, or else the cell itself
    number: float | None = None  # if it has a label


class LabelledColumn:
    """One column in all files. Its labels count as its answers in every file, or in none."""

    def __init__(self, tables: Sequence[Table], name: str, coding: Coding, options: Data) -> None:
        self._tables, self._name, self._coding, self._options = tables, name, coding, options
        can_apply = coding.has_words and not coding.recoded
        self._answers = [self._answers_in(table) for table in tables] if can_apply else []
        labelled = (answer for of_file in self._answers for answer in of_file if answer.number is not None)
        self._listed = [answer for answer in labelled if coding.lists(answer.text)]

    @property
    def is_listed(self) -> bool:
        return bool(self._listed)

    def apply(self) -> str | None:
        """Puts the labels in place of their numbers if those are coded otherwise. Returns a warning if it cannot."""
        coding = self._coding
        if not (differing := [a for a in self._listed if coding.codes[answer_key(a.text)] != a.number]):
            return None
        all_listed = [all(coding.lists(answer.text) for answer in of_file) for of_file in self._answers]
        if all(all_listed):
            for table, answers in zip(self._tables, self._answers, strict=True):
                self._relabel(table, answers)
            return None
        _, text, number = differing[0]
        conflict = f"In {self._name}, {quoted(text)} labels {number:g}, but data.answers codes it"
        conflict += f" {coding.codes[answer_key(text)]:g}, and does not list all of the column's other answers."
        remedy = "List every label, in each file's language; or map the numbers, as in {1: 5, 2: 4}."
        if any(is_word(a.cell) and coding.lists(a.cell) for of_file in self._answers for a in of_file):
            raise InputError.of(conflict, f"Other rows have these answers in words, so the numbers differ. {remedy}")
        # Answers for all columns can share their end labels with a longer scale.
        is_same_scale = coding.entry or any(all_listed) or all(a.number in coding.codes.values() for a in self._listed)
        return f"{conflict} The file's numbers are used. {remedy}" if is_same_scale else None

    def _answers_in(self, table: Table) -> list[_Answer]:
        """The distinct answers, without those that stand for none."""
        labels, cells = table.value_labels.get(self._name, {}), table.columns[self._name]
        if len(distinct := distinct_cells(cells)[1]) > MOST_DISTINCT:
            return [_Answer(None, None)]
        codes, words = self._options.codes_of(self._name), self._options.code_words(self._name)
        given = (cell for cell in distinct if (number := read_number(cell, ".")) == number and number not in codes)
        return [
            answer
            for answer in (self._answer(cell, labels) for cell in given)
            if answer.number not in codes and words.isdisjoint([folded(str(answer.cell)), folded(str(answer.text))])
            if self._coding.lists(answer.text) or not looks_like_no_answer(str(answer.text))
        ]

    def _answer(self, cell: Any, labels: dict[Any, str]) -> _Answer:
        if cell in labels and not isinstance(cell, str):
            return _Answer(cell, labels[cell], float(cell))
        numbered = numbered_answer(cell) if isinstance(cell, str) and not self._coding.lists(cell) else None
        return _Answer(cell, numbered.label, numbered.number) if numbered else _Answer(cell, cell)

    def _relabel(self, table: Table, answers: list[_Answer]) -> None:
        """What stands for no answer keeps its code if the spec lists that, and else gets its label too."""
        rows, cells = distinct_cells(table.columns[self._name])
        labels, codes = table.value_labels.pop(self._name, {}), self._options.codes_of(self._name)
        texts = {cell: text for cell, text in labels.items() if cell not in codes} | {a.cell: a.text for a in answers}
        table.columns[self._name] = object_array([texts.get(cell, cell) for cell in cells])[rows]
