"""A group and its jackknife replicates with equal weights in place of Mode A's, and the scores' reliability."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np

from plsmga.analyses.sensitivity.true_scores import corrected_coefficients, recentred, rescaled
from plsmga.arrays import Floats
from plsmga.pls.fit import Fit
from plsmga.pls.model import Model
from plsmga.pls.moments import standardize
from plsmga.pls.parameters import Parameters
from plsmga.pls.terms import make_terms, term_means
from plsmga.resampling.groups import Estimator, FittedGroup
from plsmga.resampling.jackknife import leave_one_out

# The ratio of two items' sds beyond which they are taken to have different units.
UNLIKE_UNITS = 2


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


@dataclass(frozen=True)
class EqualWeightsFits:
    """On the last axis of every array is the group itself, and then the group without each of its clusters."""

    model: Model
    fits: Fit
    corrected: Floats  # [coefficient]: the coefficients of the true scores, in standard deviations of the observed ones
    reliabilities: Floats  # [construct]
    sds: Floats  # [construct or control], in the answers' own units
    group_means: Floats  # [group, construct]: the score of a row that has that group's mean answers

    def corrected_for_reliability(self) -> Fit:
        """The fits with paths between true scores: correlations are divided by the root of both reliabilities."""
        sds = np.ones(self.sds.shape)
        sds[: len(self.reliabilities)] = 1 / np.sqrt(self.reliabilities)
        return replace(self.fits, paths=rescaled(self.model, self.corrected, sds))

    def on_common_scale(self, common_sds: Floats, shares: Floats | None = None) -> Fit:
        """The corrected fits in units that all groups share, centred on the mean of groups with these shares."""
        origins = np.zeros(self.reliabilities.shape) if shares is None else np.tensordot(shares, self.group_means, 1)
        sds, binary = self.sds / common_sds, self.model.level_constructs
        paths = rescaled(self.model, recentred(self.model, self.corrected, origins), sds)
        return replace(self.fits, paths=paths, levels=(self.fits.levels - origins[binary]) * sds[binary])


def equal_weights_fits(
    original: Model,
    also: Collection[int],
    group: FittedGroup,
    groups: Sequence[FittedGroup],
    reference: Floats,
    s: Floats,
) -> EqualWeightsFits:
    """Fits one of the `groups` and its jackknife replicates. The Mode B constructs in `also` get equal weights too.

    `reference` holds the groups' mean loadings, and `s` this group's correlations.
    """
    model, items = with_equal_weights(original, also), len(original.indicators)
    signs = np.ones(len(model.columns))
    signs[:items] = item_signs(original, s[:items, :items, 0], group.fit.weights[:, 0], reference)
    # With the items so reversed, only a Mode B construct can still come out with the other sign.
    reference = np.abs(reference) * (np.array(model.modes) == "B")[model.construct_of]
    estimator, signed = Estimator(Parameters(model, {}), "construct"), replace(group, rows=group.rows * signs)

    rows, units = signed.summable(model), standardize(group.rows, model.dummies, group.weights)[1]
    means = {g.name: np.average(g.rows, axis=0, weights=g.weights) for g in groups}
    standardized_means = (np.array(list(means.values())) - means[group.name]) * signs / units
    item_sds = units / _units_of_mixed_blocks(model, groups)
    fits, arrays = [], []
    for moments in chain([rows.moments(rows.total())], leave_one_out(model, signed, range(group.clusters))):
        fit, _ = estimator.fit([moments], len(moments), reference)
        with np.errstate(all="ignore"):  # failed fits hold anything
            terms, alphas = make_terms(model, fit.weights, moments.sums), reliabilities(original, fit.weights)
            corrected = corrected_coefficients(model, fit.correlations, term_means(terms, moments.sums), alphas)
            plain = [term for term, factors in zip(terms, model.factors, strict=True) if len(factors) < 2]
            sds = np.array([1 / (1 / item_sds[term.columns] @ term.coefficients) for term in plain])
            scores = [standardized_means[:, t.columns] @ t.coefficients + t.constant for t in plain[: len(alphas)]]
        fits.append(fit)
        arrays.append((corrected, alphas, sds, np.stack(scores, axis=1)))
    return EqualWeightsFits(model, Fit.join(fits), *(np.concatenate(a, axis=-1) for a in zip(*arrays, strict=True)))


def _units_of_mixed_blocks(model: Model, groups: Sequence[FittedGroup]) -> Floats:
    """[column]: 1, or the groups' mean sd for the items of a Mode B construct whose units are unlike.

    In their own units, the noisy weight of the item with the smallest numbers would set the construct's scale.
    """
    units = np.ones(len(model.columns))
    for j in model.multi_item("B"):
        items = model.flat_items[model.flat.blocks[j]]
        sds = np.mean([standardize(g.rows[:, items], weights=g.weights)[1] for g in groups], axis=0)
        if sds.max() > UNLIKE_UNITS * sds.min():
            units[items] = sds
    return units
