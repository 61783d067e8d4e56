"""A construct's sign is arbitrary. This finds sign flips between fits, and aligns them."""

from dataclasses import dataclass, replace

import numpy as np

from plsmga.arrays import Flags, Floats, Ints
from plsmga.pls.fit import Fit
from plsmga.pls.model import Model
from plsmga.pls.status import Status


@dataclass(frozen=True)
class SignAlignment:
    """Whether the groups' constructs have the same sign, judged against each other."""

    disagree: Flags  # [construct, group, group]: the two groups' loadings have opposite signs
    flipped: Flags  # [construct, group]: where groups disagree, those with the wrong sign
    loadings: Floats  # [measure]: the groups' mean, once they are aligned


def align_signs(model: Model, loadings: Floats, sizes: Ints, pooled: Fit) -> SignAlignment:
    """Compares the signs of the groups' loadings [measure, group]. `pooled` is the fit to all rows.

    That fit only says which side is right where groups disagree. It cannot judge by itself, because paths of opposite
    sign cancel in it and leave its weights to chance.
    """
    disagree = np.zeros((len(model.blocks), len(sizes), len(sizes)), dtype=bool)
    flipped = np.zeros(disagree.shape[:2], dtype=bool)
    loadings, of_all_rows = loadings.copy(), pooled.loadings[:, 0].copy()
    for j, block in enumerate(model.blocks):
        # Lower-order constructs come first. Where one is flipped, so is its loading on the higher-order construct.
        for row, lower in enumerate(model.higher_order.get(j, []), block.start):
            loadings[row, flipped[lower]] *= -1
            items = model.blocks[lower]
            of_all_rows[row] *= np.sign(
                of_all_rows[items] @ (loadings[items] * np.where(flipped[lower], -1, 1)) @ sizes
            )
        directions = loadings[block] / np.linalg.norm(loadings[block], axis=0)
        cosines = directions.T @ directions
        disagree[j] = cosines < 0
        if not disagree[j].any():
            continue
        first, second = np.unravel_index(cosines.argmin(), cosines.shape)
        axis = directions[:, first] - directions[:, second]
        side = np.where(axis @ directions < 0, -1, 1)
        verdict = axis @ of_all_rows[block] if pooled.status[0] == Status.ok else side @ sizes
        right = side == (-1 if verdict < 0 else 1)
        flipped[j] = ~right & disagree[j][:, right].any(axis=1)
    aligned = loadings * np.where(flipped, -1, 1)[model.construct_of]
    return SignAlignment(disagree, flipped, aligned @ sizes / sizes.sum())


def flipped_constructs(model: Model, fits: Fit, reference_loadings: Floats) -> Flags:
    """[construct, batch]: the constructs whose loadings have a negative inner product with the reference's."""
    reference = model.membership * reference_loadings
    agreement = reference @ fits.loadings
    if model.lower_order:
        # The loading of a flipped lower-order construct changes its sign, although the higher-order score does not.
        rows = slice(len(model.indicators), None)
        aligned = fits.loadings[rows] * np.where(agreement[list(model.lower_order)] < 0, -1, 1)
        agreement[list(model.higher_order)] = reference[list(model.higher_order), rows] @ aligned
    return np.asarray((agreement < 0) & (fits.status == Status.ok))


def flip_signs(model: Model, fits: Fit, constructs: Flags) -> Fit:
    """The same fits, with the sign of the flagged constructs [construct, batch] reversed."""
    if not constructs.any():
        return fits
    signs = np.where(constructs, -1.0, 1.0)
    of_measures = signs[model.construct_of]
    of_measures[len(model.indicators) :] *= signs[list(model.lower_order)]
    of_terms = np.array([signs[list(factors)].prod(axis=0) for factors in model.factors])
    sources, targets = np.array(model.coefficients).T
    return replace(
        fits,
        weights=fits.weights * of_measures,
        loadings=fits.loadings * of_measures,
        correlations=fits.correlations * of_terms * of_terms[:, None],
        paths=fits.paths * of_terms[sources] * of_terms[targets],
        levels=fits.levels * signs[model.level_constructs],
    )
