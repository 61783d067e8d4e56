"""Straight-liners and duplicate rows, and whether chance explains them.

A short scale or a ceiling produces both by chance. But chance produces even more rows that miss the pattern by a single
answer, and careless respondents or a repeated export do not. So those near misses are the yardstick.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import scipy
from numpy.typing import NDArray

from plsmga.arrays import Flags, Floats, Ints
from plsmga.data.dataset import Answers, Group
from plsmga.pls.model import Model

# Fewer rows, or a smaller share of a group, are not suspicious whatever their cause.
FEWEST_ROWS, SMALLEST_SHARE = 5, 0.02
BEYOND_CHANCE_P = 0.01
# Where chance accounts for a larger share of a group, dropping those rows would distort the sample.
MOST_DROPPED_BY_CHANCE = 0.1
# Two respondents who agree on all items but one are assumed to agree on that one too with odds of at most 4 to 1.
ODDS_OF_AGREEING = 4
FEWEST_SCALE_POINTS, MOST_SCALE_POINTS = 3, 11


@dataclass(frozen=True)
class CarelessRows:
    """The straight-liners or the duplicates, by group name."""

    rows: dict[str, Flags]
    suspicious: tuple[str, ...]  # the groups in which chance is no explanation
    as_by_chance: tuple[str, ...] = ()  # the groups with notably many, but no more than the near misses let one expect
    unjudged_items: tuple[str, ...] = ()  # those on no rating scale, if they would have hidden many straight-liners

    @property
    def are_dropped(self) -> bool:
        """Whether the sensitivity check leaves these rows out."""
        return bool(self.suspicious) or all(flags.mean() <= MOST_DROPPED_BY_CHANCE for flags in self.rows.values())


def find_careless_rows(
    groups: Sequence[Group], model: Model, reversed_items: Collection[str]
) -> tuple[CarelessRows, CarelessRows]:
    """The straight-liners, and the other rows that repeat an earlier row of their group."""
    straightliners = find_straightliners(groups, model, reversed_items)
    return straightliners, find_duplicates(groups, model, straightliners.rows)


def find_duplicates(groups: Sequence[Group], model: Model, unjudged: Mapping[str, Flags]) -> CarelessRows:
    duplicates = {
        group.name: _duplicates(_with_answers_as_rows(group, model), ~unjudged[group.name]) for group in groups
    }
    rows = {name: flags for name, (flags, _) in duplicates.items()}
    suspicious = tuple(name for name, (_, is_suspicious) in duplicates.items() if is_suspicious)
    return CarelessRows(rows, suspicious, _notable_groups(rows, but=suspicious))


def find_straightliners(groups: Sequence[Group], model: Model, reversed_items: Collection[str]) -> CarelessRows:
    """Finds straight-liners over all items, or over the rating scales if an item such as age would hide too many."""
    by_group = {group.name: answers_of(group, model, reversed_items) for group in groups}
    in_all, ratings = _straightliners_in(by_group, slice(None)), _rating_scale_items(list(by_group.values()))
    items = next((answers.items for answers in by_group.values()), ())
    if 0 < len(ratings) < len(items) and _straightliners_in(by_group, ratings, in_all.rows).suspicious:
        others = tuple(name for k, name in enumerate(items) if k not in ratings)
        if (in_ratings := _straightliners_in(by_group, ratings)).suspicious:
            return replace(in_ratings, unjudged_items=others)
    return in_all


def answers_of(group: Group, model: Model, reversed_items: Collection[str]) -> Answers:
    if group.answers is not None:
        return group.answers
    blocks = (model.blocks[j] for j in model.multi_item("A", "B", "sum") if j not in model.higher_order)
    signs = np.where(np.isin(model.indicators, list(reversed_items)), -1, 1)
    values = group.as_answered(np.arange(len(signs))) * signs
    return Answers(model.indicators, [np.arange(block.start, block.stop) for block in blocks], values)


def _with_answers_as_rows(group: Group, model: Model) -> Group:
    """Different answers can have the same mean, so computed indicators give way to their inputs."""
    if group.answers is None:
        return group
    controls = group.as_answered(np.arange(len(model.indicators), group.rows.shape[1]))
    return replace(group, rows=np.hstack([group.answers.values, controls]), filled=None)


def _straightliners_in(
    by_group: Mapping[str, Answers], items: Ints | slice, known: Mapping[str, Flags] | None = None
) -> CarelessRows:
    """The straight-liners over these items, besides the `known` ones."""
    rows, counts = {}, {}
    for name, answers in by_group.items():
        exact, near = _one_answer_throughout(answers.values[:, items])
        rows[name] = exact & ~known[name] if known else exact
        counts[name] = int(rows[name].sum()), int(near.sum())
    exceed_near_misses = [name for name, (n, near) in counts.items() if _is_notable(n, len(rows[name])) and n > near]
    in_all_groups = sum(n for n, _ in counts.values()), sum(near for _, near in counts.values())
    suspicious = tuple(
        name
        for name in exceed_near_misses
        if _outnumber(*counts[name]) or _outnumber(*in_all_groups) or _has_larger_share(name, rows)
    )
    return CarelessRows(rows, suspicious, _notable_groups(rows, exceed_near_misses))


def _outnumber(straightliners: int, near_misses: int) -> bool:
    """A binomial test of whether straight-liners are more than twice as frequent as near misses."""
    return bool(scipy.special.bdtrc(straightliners - 1, straightliners + near_misses, 2 / 3) < BEYOND_CHANCE_P)


def _rating_scale_items(by_group: Sequence[Answers]) -> Ints:
    """The items of the multi-item constructs that are answered entirely on rating scales."""
    items: list[int] = []
    for block in by_group[0].scales if by_group else ():
        answers = np.concatenate([of_group.values[:, block] for of_group in by_group])
        points = np.fmax.reduce(answers, initial=-np.inf) - np.fmin.reduce(answers, initial=np.inf) + 1
        if not (answers % 1 > 0).any() and points.min() >= FEWEST_SCALE_POINTS and points.max() <= MOST_SCALE_POINTS:
            items += block.tolist()
    return np.unique(np.array(items, dtype=np.intp))


def _one_answer_throughout(answers: Floats) -> tuple[Flags, Flags]:
    """The rows with one answer to every item, and those with one exception. Most items must have been answered."""
    answered = np.count_nonzero(~np.isnan(answers), axis=1)
    # With at most one exception, the common answer is the lowest or the highest.
    ends = np.fmin.reduce(answers, axis=1), np.fmax.reduce(answers, axis=1)
    exceptions = answered - np.maximum(*(np.count_nonzero(answers == end[:, None], axis=1) for end in ends))
    judged = 2 * answered > answers.shape[1]
    return judged & (exceptions == 0), judged & (exceptions == 1)


def _has_larger_share(name: str, rows: dict[str, Flags]) -> bool:
    """Whether the group has a larger share of flagged rows than the others together, by a binomial test."""
    total, size = sum(int(flags.sum()) for flags in rows.values()), sum(map(len, rows.values()))
    p = scipy.special.bdtrc(int(rows[name].sum()) - 1, total, len(rows[name]) / size)
    return bool(p * len(rows) < BEYOND_CHANCE_P)


def _duplicates(group: Group, judged: Flags) -> tuple[Flags, bool]:
    """Which `judged` rows repeat an earlier row of the file, and whether there are more than chance explains."""
    columns = range(group.rows.shape[1])
    order = np.flatnonzero(judged)[np.argsort(group.lines[judged], kind="stable")]
    hashes = np.zeros(group.used, dtype=np.uint64)
    for k in columns:
        hashes += _hashed_column(group, k)
    repeats = judged.copy()
    repeats[order[np.unique(hashes[order], return_index=True)[1]]] = False
    if group.design.ids is not None:
        # Repeats under one id are resampled together, and so do no harm.
        order = order[np.unique(hashes[order] + group.design.ids[order].astype(np.uint64), return_index=True)[1]]
    if not _is_notable(len(order) - len(np.unique(hashes[order])), group.used):
        return repeats, False
    identical = _equal_pairs(hashes[order])
    near_misses = sum(_equal_pairs((hashes - _hashed_column(group, k))[order]) - identical for k in columns)
    return repeats, identical > ODDS_OF_AGREEING * near_misses / len(columns)


def _hashed_column(group: Group, column: int) -> NDArray[np.uint64]:
    """Hashes each cell by SplitMix64. The sum of a row's hashes identifies it, and subtracting one omits that item."""
    bits = (group.as_answered(np.array([column]))[:, 0] + 0.0).view(np.uint64) + np.uint64(column)
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
        bits = (bits ^ (bits >> np.uint64(shift))) * np.uint64(factor)
    return np.asarray(bits ^ (bits >> np.uint64(31)))


def _equal_pairs(hashes: NDArray[np.uint64]) -> int:
    counts = np.unique(hashes, return_counts=True)[1]
    return int(counts @ (counts - 1)) // 2


def _notable_groups(rows: Mapping[str, Flags], but: Collection[str]) -> tuple[str, ...]:
    return tuple(name for name, flags in rows.items() if name not in but and _is_notable(int(flags.sum()), len(flags)))


def _is_notable(count: int, rows: int) -> bool:
    return count >= max(FEWEST_ROWS, SMALLEST_SHARE * rows)
