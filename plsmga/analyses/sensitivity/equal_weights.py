"""The model with equal weights in place of Mode A's, and the reliability of its scores."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from plsmga.arrays import Floats
from plsmga.pls.model import Model


def with_equal_weights(model: Model, also: Collection[int]) -> Model:
    """The model with equal weights for every Mode A construct, and `also` for these."""
    modes = tuple("sum" if mode == "A" or j in also else mode for j, mode in enumerate(model.modes))
    return replace(model, modes=modes, consistent=False)


def item_signs(model: Model, s: Floats, weights: Floats, reference: Floats) -> Floats:
    """[indicator]: −1 for an item that has a negative loading, and so counts reversed.

    `s` holds one group's item correlations, `weights` its PLS weights and `reference` the groups' mean loadings. In
    Mode A the loadings are those on the block's first principal component, since PLS's own are left to chance if the
    construct is unrelated to its neighbours.
    """
    count = len(model.indicators)
    signs, scores = np.ones(count), np.zeros((len(model.constructs), count))
    for j, block in enumerate(model.blocks):
        lower = model.higher_order.get(j)
        measures = scores[lower] if lower else np.eye(count)[block]
        of_block = _signs_in_block(model.modes[j], measures @ s @ measures.T, reference[block])
        score = (weights[block] if model.modes[j] == "B" else of_block) @ measures
        scores[j] = score * np.sign(score @ s @ measures.T @ reference[block]) / np.sqrt(score @ s @ score)
        for items, sign in zip([model.blocks[k] for k in lower or ()], of_block, strict=False):
            signs[items] *= sign
        if not lower:
            signs[block] = of_block
    return signs


def _signs_in_block(mode: str, correlations: Floats, reference: Floats) -> Floats:
    if mode == "sum":
        return np.ones(len(reference))
    if mode == "B":
        return np.where(reference < 0, -1.0, 1.0)
    component = np.linalg.eigh(correlations)[1][:, -1]
    return np.where(component * (component @ reference) < 0, -1.0, 1.0)


def has_reliabilities(model: Model) -> bool:
    return bool(model.multi_item("A", "sum") or model.lower_order)


def reliabilities(model: Model, weights: Floats) -> Floats:
    """The scores' reliabilities [construct, batch], from a fit's unit-variance equal weights. NaN unless positive.

    That is standardized Cronbach's alpha, and 1 for a single item or Mode B. A higher-order construct in Mode A is what
    its lower-order constructs share, so their scores are its items. In another mode it has stratified alpha.
    """
    alphas = np.ones((len(model.constructs), weights.shape[-1]))
    for j in model.multi_item("A", "sum"):
        # The sum of the block's correlations is 1/w².
        size, weight = model.sizes[j], weights[model.blocks[j].start]
        alphas[j] = size / (size - 1) * (1 - size * weight**2)
    for j, lower in model.higher_order.items():
        if model.modes[j] != "A":
            alphas[j] = 1 - (weights[model.blocks[j]] ** 2 * (1 - alphas[lower])).sum(axis=0)
    return np.where(alphas > 0, alphas, np.nan)
