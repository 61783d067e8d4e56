"""Finds the binary moderators: single items that have exactly two values."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

import numpy as np

from plsmga.arrays import Floats
from plsmga.data.dataset import Group
from plsmga.pls.model import Category, Model


def moderator_answers(model: Model, as_read: Sequence[Group]) -> dict[int, Floats]:
    """By single-item moderator, its distinct values before any missing one is filled in."""
    moderators = sorted({j for factors, _ in model.interactions for j in factors[1:]})
    single_items = [j for j in moderators if model.sizes[j] == 1 and j not in model.higher_order]
    return {j: _distinct(as_read, model.blocks[j].start) for j in single_items}


def with_binary_moderators(
    model: Model, answers: Mapping[int, Floats], groups: Sequence[Group], reverse: Collection[str]
) -> Model:
    """Adds the categories of each moderator of which exactly two `answers` occur in the complete `groups`."""
    categories = []
    for j, answered in answers.items():
        column = model.blocks[j].start
        item, values = model.indicators[column], np.intersect1d(answered, _distinct(groups, column)).tolist()
        if len(values) == 2:
            sign = -1 if item in reverse else 1
            # Adding 0 turns −0 into 0.
            categories += [Category(j, column, v, f"{item} = {sign * v + 0:.15g}") for v in values[::sign]]
    return replace(model, moderator_categories=tuple(categories))


def _distinct(groups: Sequence[Group], column: int) -> Floats:
    return np.unique(np.concatenate([np.empty(0), *(group.rows[:, column] for group in groups)]))
