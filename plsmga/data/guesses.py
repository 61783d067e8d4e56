"""Guesses from a survey export which columns are items, and which of them make a construct."""

import re
from collections import Counter
from dataclasses import dataclass, field

from plsmga import limits
from plsmga.data.answer_advice import MOST_ANSWERS
from plsmga.data.codes import looks_like_no_answer
from plsmga.data.codings import answer_key
from plsmga.data.numbers import distinct_cells, is_word, read_number
from plsmga.data.scales import agreement_scale, in_natural_order, may_be_midpoint, numbered_answer
from plsmga.data.table import Table
from plsmga.spec.spelling import folded, group_label

_NUMBERED = re.compile(r"(.*?\w)[\s_.\-]*\[?\d+\]?[a-z]?(?:_?[rR])?")
_CODED = re.compile(r"([^\W\d]{1,12})_?\d+[.:)]? .+")  # as in `PU1. It is useful`
_LETTERED = re.compile(r"(.+)[_.]\w")
# Google Forms and SurveyMonkey have `question [item]`, LimeSurvey `CODE[SUB]` with or without text after it.
_GRID = re.compile(r"([\w.]+)\[\w+\].*|(.+?) ?\[.+\]\.?")
# What survey tools record beside the answers.
_RECORDED = re.compile(
    r"(response|respondent|collector)? ?id|status|progress|finished|duration.*|location.*|lastpage|last page|seed|"
    r"custom data.*|.*_do(_.*)?|.*_(text|first click|last click|page submit|click count)|(group|interview)?time\d*|"
    r"(group|question|total) time.*|"
    r"timestamp|(start|end|recorded|submit) ?date|userlanguage|start ?language|distributionchannel|ip ?address"
)
_FILLERS = (
    " a about agree an and are as at be by can did disagree do does each extent following for from has have how i in"
    " indicate is it its level me much my of on or our please rate statement statements that the these this to was"
    " we were what when which with would you your"
)
LONGEST_NAME = 24


@dataclass
class Column:
    """What a column holds, besides missing values."""

    name: str
    numbers: list[float] = field(default_factory=list)
    words: dict[str, str] = field(default_factory=dict)  # by key
    no_answers: list[str] = field(default_factory=list)
    numbered: bool = False  # its words start with their numbers, or are true and false

    @property
    def is_item(self) -> bool:
        varies = len(self.numbers) + len(self.words) > 1
        return varies and (not self.words or len(self.numbers) + len(self.words) <= MOST_ANSWERS)

    @property
    def needs_order(self) -> bool:
        return bool(self.words) and not self.numbered


@dataclass
class Block:
    name: str
    columns: list[Column]
    question: str = ""

    @property
    def items(self) -> list[str]:
        """The items' names: those of the columns, or short new ones if any is long."""
        names = [column.name for column in self.columns]
        if all(len(name) <= LONGEST_NAME for name in names):
            return names
        stem = self.name.lower() + ("_" if self.name[-1].isdigit() else "")
        return [f"{stem}{k}" for k in range(1, len(names) + 1)] if len(names) > 1 else [self.name.lower()]

    @property
    def answers(self) -> list[str]:
        """The worded answers, in order if that is known."""
        worded = [column for column in self.columns if column.needs_order]
        words = {key: word for column in worded for key, word in column.words.items()}
        words |= {f"{number:g}": f"{number:g}" for column in worded for number in column.numbers if 0 <= number < 20}
        return agreement_scale(words.values()) or in_natural_order(words.values())

    @property
    def has_order(self) -> bool:
        """Whether the answers are an agreement scale, or LimeSurvey's codes A1, A2, ..."""
        codes = all(re.fullmatch(r"AO?\d+", answer) for answer in self.answers)
        return codes or agreement_scale(self.answers) is not None


def describe_column(table: Table, name: str) -> Column:
    column = Column(name)
    cells = distinct_cells(table.columns[name])[1]
    for cell in cells:
        if is_word(cell) and looks_like_no_answer(str(cell)) and not may_be_midpoint(str(cell), cells):
            column.no_answers.append(group_label(str(cell)))
        elif is_word(cell):
            column.words.setdefault(answer_key(cell), group_label(str(cell)))
        elif (number := n if (n := read_number(cell, ".")) is not None else read_number(cell, ",")) == number:
            column.numbers.append(number or 0.0)
    column.numbered = all(map(numbered_answer, column.words.values())) or column.words.keys() <= {"true", "false"}
    if column.needs_order and "None" in table.columns[name].tolist():
        column.words["none"] = "None"
    return column


def guess_blocks(columns: list[Column]) -> list[Block]:
    """Makes a block of each grid or common prefix, and of single questions too if that gives fewer than two."""
    items = [column for column in columns if column.is_item and not _RECORDED.fullmatch(folded(column.name))]
    by_stem: dict[str, list[Column]] = {}
    for column in items:
        matches = (form.fullmatch(column.name) for form in (_GRID, _CODED, _NUMBERED, _LETTERED))
        match = next(filter(None, matches), None)
        stem = next(filter(None, match.groups())) if match else column.name
        by_stem.setdefault(stem[:1].upper() + stem[1:], []).append(column)
    blocks = [Block(stem, alike) for stem, alike in by_stem.items() if len(alike) > 1 and _share_a_scale(alike)]
    # Beside the grids Q1_1, Q1_2, ..., the questions Q3 and Q4 have nothing in common.
    grids = [block for block in blocks if not any(re.fullmatch(rf"{re.escape(block.name)}\d+", b.name) for b in blocks)]
    blocks = grids if len(grids) > 1 else blocks
    if len(blocks) < 2:
        used = {column.name for block in blocks for column in block.columns}
        singles = (Block(column.name, [column]) for column in items if column.name not in used)
        blocks += [block for block in singles if not block.answers or block.has_order]
    if len(blocks) < 2:
        blocks = [Block(f"C{k}", [column]) for k, column in enumerate((c for c in items if not c.needs_order), 1)]
    return _named(blocks[: limits.INDICATORS], [column.name for column in columns])


def _share_a_scale(columns: list[Column]) -> bool:
    worded = [set(column.words) for column in columns if column.needs_order]
    return not worded or (len(worded) > 1 and len(set().union(*worded)) <= MOST_ANSWERS and bool(worded[0] & worded[1]))


def _named(blocks: list[Block], columns: list[str]) -> list[Block]:
    """Gives each block a short, unique name, such that no item's new name is another column's."""
    shared = Counter(word for block in blocks for word in set(_telling_words(block.name)))
    taken, others = set[str](), set(map(folded, columns))
    for block in blocks:
        name = re.sub(r"\W+", "_", block.name).strip("_") or "X"
        if len(name) > LONGEST_NAME or block.name.count(" ") > 1:
            words = _telling_words(block.name)
            unique = [word for word in words if shared[word] == 1] or words or ["question"]
            block.question, name = block.name, "".join(word.capitalize() for word in unique[:2])[:LONGEST_NAME]
        block.name, number = name[:1].upper() + name[1:], 1
        while folded(block.name) in taken or (block.items[0] != block.columns[0].name and others & set(block.items)):
            block.name = f"{name}_{(number := number + 1)}"
        taken.add(folded(block.name))
    return blocks


def _telling_words(text: str) -> list[str]:
    return [word for word in re.findall(r"[^\W\d_]\w*", folded(text)) if word not in _FILLERS.split()]
