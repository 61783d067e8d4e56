"""A model with higher-order constructs as two plain ones, the second on scores of the first."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from plsmga.arrays import Floats, Ints
from plsmga.pls.model import Model


@dataclass(frozen=True)
class Stage:
    """A plain model, and where it lies in the whole one."""

    model: Model
    constructs: Ints  # their positions in the whole model
    inputs: Ints  # of each indicator, its position among the items and then the `scored` constructs
    scored: tuple[int, ...]  # whose scores, of the stage before, it takes as indicators
    measures: Ints  # of each indicator, its position among the whole model's; −1 if it is not reported

    def correlations(self, whole: Model, s: Floats, weights: Floats) -> Floats:
        """Of its indicators, from the items' correlations and the whole model's weights so far."""
        if not self.scored and len(self.inputs) == len(s):
            return s
        return with_scores(whole, s, weights, self.scored)[self.inputs[:, None], self.inputs]


@cache
def stages_of(model: Model) -> tuple[Stage, ...]:
    """No stage has products or controls; they enter only the regressions that follow the last."""
    if not model.lower_order:
        items = np.arange(len(model.indicators))
        return (Stage(model.flat, np.arange(len(model.constructs)), items, (), items),)
    return (_repeated_items(model) if model.embedded else _parts_for_wholes(model)), _second_stage(model)


def with_scores(model: Model, s: Floats, weights: Floats, scored: tuple[int, ...]) -> Floats:
    """The items' correlations [K, K, batch], extended by the scores of some first-order constructs."""
    if not scored:
        return s
    items, blocks = len(s), [model.blocks[j] for j in scored]
    extended = np.empty((items + len(blocks), items + len(blocks), s.shape[-1]))
    extended[:items, :items] = s
    for row, block in enumerate(blocks, items):
        np.einsum("lkb,lb->kb", s[block], weights[block], out=extended[row, :items])
    extended[:items, items:] = extended[items:, :items].transpose(1, 0, 2)
    for column, block in enumerate(blocks, items):
        extended[items:, column] = np.einsum("ikb,kb->ib", extended[items:, block], weights[block])
    return extended


def _parts_for_wholes(model: Model) -> Stage:
    """The disjoint approach: each part takes over all paths of its whole."""
    count, items = len(model.constructs) - len(model.higher_order), np.arange(len(model.indicators))
    paths = tuple(
        (source, target)
        for start, end in model.paths
        for source in model.higher_order.get(start, [start])
        for target in model.higher_order.get(end, [end])
    )
    first = replace(
        model.flat,
        constructs=model.constructs[:count],
        indicators=model.indicators,
        sizes=model.sizes[:count],
        modes=model.modes[:count],
        paths=paths,
    )
    return Stage(first, np.arange(count), items, (), items)


def _repeated_items(model: Model) -> Stage:
    """The embedded approach: each whole repeats its parts' items."""
    measures = np.arange(len(model.flat_items))
    measures[len(model.indicators) :] = -1
    first = replace(model.flat, paths=(*model.paths, *higher_order_paths(model)))
    return Stage(first, np.arange(len(model.constructs)), model.flat_items, (), measures)


def higher_order_paths(model: Model) -> list[tuple[int, int]]:
    """(source, target) between each part and its whole: to the part in Mode A, and else from it."""
    return [
        (j, part) if model.modes[j] == "A" else (part, j) for j, parts in model.higher_order.items() for part in parts
    ]


def _second_stage(model: Model) -> Stage:
    kept = [j for j in range(len(model.constructs)) if j not in model.lower_order]
    as_scores = [j for j in kept if model.embedded and j not in model.higher_order]
    inputs, measures = [], []
    for j in kept:
        own = list(range(model.blocks[j].start, model.blocks[j].stop))
        inputs += [len(model.measures) + as_scores.index(j)] if j in as_scores else own
        measures += [-1] if j in as_scores else own
    names = (*model.measures, *(model.constructs[j] for j in as_scores))
    second = replace(
        model.flat,
        constructs=tuple(model.constructs[j] for j in kept),
        indicators=tuple(names[k] for k in inputs),
        sizes=tuple(1 if j in as_scores else model.sizes[j] for j in kept),
        modes=tuple(model.modes[j] for j in kept),
        paths=tuple((kept.index(source), kept.index(target)) for source, target in model.paths),
    )
    return Stage(second, np.array(kept), np.array(inputs), (*model.lower_order, *as_scores), np.array(measures))
