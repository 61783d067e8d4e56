"""Guesses from a survey export which columns are items, and which of them make a construct."""

import re
from collections import Counter
from dataclasses import dataclass, field, replace

import numpy as np

from plsmga import limits
from plsmga.arrays import Floats
from plsmga.data.answer_advice import MOST_ANSWERS
from plsmga.data.bookkeeping import counts_rows, follows_from, totals
from plsmga.data.codes import looks_like_no_answer
from plsmga.data.codings import answer_key
from plsmga.data.numbers import distinct_cells, is_word, read_number
from plsmga.data.scales import agreement_scale, in_natural_order, may_be_midpoint, numbered_answer
from plsmga.data.table import Table
from plsmga.spec.spelling import folded, group_label
from plsmga.tables import grouped

_NUMBERED = re.compile(r"(.*?\w)[\s_.\-]*\[?\d+\]?[a-z]?(?:_?[rR])?")
_CODED = re.compile(r"([^\W\d]{1,12})_?\d+[.:)]? .+")  # as in `PU1. It is useful`
_LETTERED = re.compile(r"(.+)[_.]\w")
# Google Forms and SurveyMonkey have `question [item]`, LimeSurvey `CODE[SUB]` with or without text after it.
_GRID = re.compile(r"([\w.]+)\[\w+\].*|(.+?) ?\[.+\]\.?")
# Wenjuanxing puts the question's number before each item, and its text before the first: `2、question—item`, `2、item`.
_QUESTION_NUMBER = re.compile(r"([Qq]?\d{1,3})[、.．:：)）].+")
_QUESTION_AND_ITEM = re.compile(r"(\D.*?)[:：]? ?(?:[—–:：]| - ).+")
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


@dataclass(eq=False)
class Column:
    """What a column holds, besides missing values."""

    name: str
    values: Floats  # by row; NaN where it has no number
    numbers: list[float] = field(default_factory=list)
    words: dict[str, str] = field(default_factory=dict)  # by key
    no_answers: list[str] = field(default_factory=list)
    numbered: bool = False  # its words start with their numbers, or are true and false

    @property
    def distinct(self) -> int:
        return len(self.numbers) + len(self.words)

    @property
    def is_item(self) -> bool:
        return self.distinct > 1 and (not self.words or self.distinct <= MOST_ANSWERS)

    @property
    def needs_order(self) -> bool:
        return bool(self.words) and not self.numbered


@dataclass
class Block:
    name: str
    columns: list[Column]
    question: str = ""
    same_scale: list[Column] = field(default_factory=list)  # they may have an answer that nobody chose here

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
        worded = [column for column in (*self.columns, *self.same_scale) if column.needs_order]
        words = {key: word for column in worded for key, word in column.words.items()}
        words |= {f"{number:g}": f"{number:g}" for column in worded for number in column.numbers if 0 <= number < 20}
        return agreement_scale(words.values()) or in_natural_order(words.values())

    @property
    def has_order(self) -> bool:
        """Whether the answers are an agreement scale, or LimeSurvey's codes A1, A2, ..."""
        codes = all(re.fullmatch(r"AO?\d+", answer) for answer in self.answers)
        return codes or agreement_scale(self.answers) is not None


def describe_column(table: Table, name: str) -> Column:
    rows, cells = distinct_cells(table.columns[name])
    column, values = Column(name, np.empty(0)), np.full(len(cells), np.nan)
    for k, cell in enumerate(cells):
        if is_word(cell) and looks_like_no_answer(str(cell)) and not may_be_midpoint(str(cell), cells):
            column.no_answers.append(group_label(str(cell)))
        elif is_word(cell):
            column.words.setdefault(answer_key(cell), group_label(str(cell)))
        elif (number := n if (n := read_number(cell, ".")) is not None else read_number(cell, ",")) == number:
            column.numbers.append(number or 0.0)
            values[k] = column.numbers[-1]
    column.values = values[rows].clip(-1e100, 1e100)  # so that no sum of squares overflows
    column.numbered = all(map(numbered_answer, column.words.values())) or column.words.keys() <= {"true", "false"}
    if column.needs_order and "None" in table.columns[name].tolist():
        column.words["none"] = "None"
    return column


def guess_blocks(columns: list[Column]) -> list[Block]:
    """Makes a block of each grid or common prefix, and of single questions too if that gives fewer than two."""
    items = _items(columns)
    blocks = [replace(block, columns=_without_strays(block.columns)) for block in _by_stem(items)]
    blocks = [block for block in blocks if len(block.columns) > 1 and _share_a_scale(block.columns)]
    # Beside the grids Q1_1, Q1_2, ..., the questions Q3 and Q4 have nothing in common.
    grids = [block for block in blocks if not any(re.fullmatch(rf"{re.escape(block.name)}\d+", b.name) for b in blocks)]
    blocks = grids if len(grids) > 1 else blocks
    if len(blocks) < 2:
        used, singles = {column.name for block in blocks for column in block.columns}, _singles(_on_one_scale(items))
        blocks += [block for block in singles if block.name not in used]
        if len(blocks) < 2:
            blocks = [replace(block, name=f"C{k}") for k, block in enumerate(singles, 1)]
    return _named(blocks[: limits.INDICATORS], [column.name for column in columns])


def _items(columns: list[Column]) -> list[Column]:
    """The columns of answers, without what the survey tool recorded or added up."""
    items = [c for c in columns if c.is_item and not _RECORDED.fullmatch(folded(c.name)) and not counts_rows(c.values)]
    sums = totals({column.name: column.values for column in items if not column.words})
    return [column for column in items if column.name not in sums]


def _on_one_scale(columns: list[Column]) -> list[Column]:
    """Where most columns are ratings, leaves out those of many larger numbers, such as durations."""
    ratings = [column for column in columns if 2 < column.distinct <= MOST_ANSWERS]
    wide = [column for column in columns if column.distinct > MOST_ANSWERS]
    if len(ratings) <= len(wide):
        return columns
    top = np.median([column.distinct if column.words else np.nanquantile(column.values, 0.9) for column in ratings])
    return [column for column in columns if column.distinct <= MOST_ANSWERS or np.nanmedian(column.values) <= top]


def _without_strays(columns: list[Column]) -> list[Column]:
    """A block without a duration or its own score, whose names are like those of its items."""
    *others, finest = sorted(columns := _on_one_scale(columns), key=lambda column: column.distinct)
    is_finer = len(others) > 1 and others[-1].distinct <= min(MOST_ANSWERS, finest.distinct - 1)
    is_score = is_finer and follows_from(finest.values, [column.values for column in others])
    return [column for column in columns if not (is_score and column is finest)]


def _by_stem(items: list[Column]) -> list[Block]:
    """The columns with the same prefix, or else with the same question's number in front."""
    stems = {column.name: _stem(column.name, _GRID, _NUMBERED, _LETTERED) for column in items}
    uses, keys = Counter(stems.values()), dict[str, tuple[str, str]]()
    for number, alike in grouped(items, lambda column: _stem(column.name, _QUESTION_NUMBER)).items():
        if len(alike) > 1 and any(uses[stems[column.name]] == 1 for column in alike):
            titled = _QUESTION_AND_ITEM.fullmatch(alike[0].name[len(number) + 1 :].strip())
            name = titled[1] if titled else f"Q{number.lstrip('Qq')}"
            keys |= dict.fromkeys((column.name for column in alike), (name, number))
    by_key = grouped(items, lambda c: keys.get(c.name) or (_stem(c.name, _GRID, _CODED, _NUMBERED, _LETTERED), ""))
    return [Block(name, alike) for (name, _), alike in by_key.items()]


def _stem(name: str, *forms: re.Pattern[str]) -> str:
    match = next(filter(None, (form.fullmatch(name) for form in forms)), None)
    stem = next(filter(None, match.groups())) if match else name
    return stem[:1].upper() + stem[1:]


def _singles(items: list[Column]) -> list[Block]:
    """A block for each column. Words of no known order are a scale only if other columns have them too."""
    worded, blocks = [column for column in items if column.needs_order], []
    for column in items:
        alone = Block(column.name, [column])
        shared = replace(alone, same_scale=[c for c in worded if c is not column and _mostly_alike(c, column)])
        if not alone.answers or (alone.has_order and not shared.has_order):
            blocks.append(alone)
        elif shared.has_order or (shared.same_scale and len(shared.answers) <= MOST_ANSWERS):
            blocks.append(shared)
    return blocks


def _mostly_alike(first: Column, second: Column) -> bool:
    return len(first.words.keys() & second.words.keys()) > min(len(first.words), len(second.words)) / 2


def _share_a_scale(columns: list[Column]) -> bool:
    worded = [set(column.words) for column in columns if column.needs_order]
    return not worded or (len(worded) > 1 and len(set().union(*worded)) <= MOST_ANSWERS and bool(worded[0] & worded[1]))


def _named(blocks: list[Block], columns: list[str]) -> list[Block]:
    """Gives each block a short, unique name, such that no item's new name is another column's."""
    shared = Counter(word for block in blocks for word in set(telling_words(block.name)))
    taken, others = set[str](), set(map(folded, columns))
    for block in blocks:
        name = re.sub(r"\W+", "_", block.name).strip("_") or "X"
        if len(name) > LONGEST_NAME or block.name.count(" ") > 1:
            words = telling_words(block.name)
            unique = [word for word in words if shared[word] == 1] or words or ["question"]
            block.question, name = block.name, "".join(word.capitalize() for word in unique[:2])[:LONGEST_NAME]
        block.name, number = name[:1].upper() + name[1:], 1
        while folded(block.name) in taken or (block.items[0] != block.columns[0].name and others & set(block.items)):
            block.name = f"{name}_{(number := number + 1)}"
        taken.add(folded(block.name))
    return blocks


def telling_words(text: str) -> list[str]:
    return [word for word in re.findall(r"[^\W\d_]\w*", folded(text)) if word not in _FILLERS.split()]
