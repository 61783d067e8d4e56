"""The two-stage approach to higher-order constructs: two ordinary models, the second on scores of the first."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from plsmga.arrays import Floats, Ints
from plsmga.pls.model import Model


@dataclass(frozen=True)
class Stage:
    """An ordinary PLS model, and where it lies in the full one."""

    model: Model
    constructs: Ints  # their positions in the full model
    inputs: Ints  # of each indicator, its position among the items and then the `scored` constructs
    scored: tuple[int, ...]  # the constructs whose first-stage scores it takes as indicators
    measures: Ints  # of each indicator, its position among the full model's measures; −1 if it is not reported

    def correlations(self, full: Model, s: Floats, weights: Floats) -> Floats:
        """The correlations of its indicators, from those of the items and the full model's weights so far."""
        if not self.scored and len(self.inputs) == len(s):
            return s
        return with_scores(full, s, weights, self.scored)[self.inputs[:, None], self.inputs]


@cache
def stages_of(model: Model) -> tuple[Stage, ...]:
    """One stage, or two with higher-order constructs. Interaction terms and controls only enter afterwards."""
    if not model.lower_order:
        items = np.arange(len(model.indicators))
        return (Stage(model.flat, np.arange(len(model.constructs)), items, (), items),)
    return (_embedded_first_stage(model) if model.embedded else _disjoint_first_stage(model)), _second_stage(model)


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


def _disjoint_first_stage(model: Model) -> Stage:
    """Each lower-order construct takes over all paths of its higher-order construct."""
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


def _embedded_first_stage(model: Model) -> Stage:
    """Each higher-order construct repeats the indicators of its lower-order constructs."""
    measures = np.arange(len(model.flat_items))
    measures[len(model.indicators) :] = -1
    first = replace(model.flat, paths=(*model.paths, *higher_order_paths(model)))
    return Stage(first, np.arange(len(model.constructs)), model.flat_items, (), measures)


def higher_order_paths(model: Model) -> list[tuple[int, int]]:
    """(source, target) between the orders: to the lower-order construct in Mode A, and else from it."""
    return [(j, k) if model.modes[j] == "A" else (k, j) for j, lower in model.higher_order.items() for k in lower]


def _second_stage(model: Model) -> Stage:
    kept = [j for j in range(len(model.constructs)) if j not in model.lower_order]
    as_scores = [j for j in kept if model.embedded and j not in model.higher_order]
    inputs, measures = [], []
    for j in kept:
        block = list(range(model.blocks[j].start, model.blocks[j].stop))
        inputs += [len(model.measures) + as_scores.index(j)] if j in as_scores else block
        measures += [-1] if j in as_scores else block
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
