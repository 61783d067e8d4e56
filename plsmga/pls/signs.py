"""A construct's sign is arbitrary: which fits point the wrong way, and how they are turned."""

from dataclasses import dataclass, replace

import numpy as np

from plsmga.arrays import Flags, Floats, Ints
from plsmga.pls.fit import Fit
from plsmga.pls.model import Model
from plsmga.pls.status import Status


@dataclass(frozen=True)
class SignAlignment:
    """How the groups' constructs point, judged against each other."""

    opposed: Flags  # [construct, group, group]: the two groups' loadings point against each other
    mirrored: Flags  # [construct, group]: of opposed groups, those on the wrong side
    loadings: Floats  # [measure]: the groups' mean, with the mirrored ones turned


def align_signs(model: Model, loadings: Floats, sizes: Ints, pooled: Fit) -> SignAlignment:
    """`loadings` is [measure, group], and `pooled` the fit to all rows.

    That fit only says which side is right where groups are opposed. It is no judge by itself: paths
    of opposite sign cancel in it, and leave its weights to chance.
    """
    opposed = np.zeros((len(model.blocks), len(sizes), len(sizes)), dtype=bool)
    mirrored = np.zeros(opposed.shape[:2], dtype=bool)
    loadings, judge = loadings.copy(), pooled.loadings[:, 0].copy()
    for j, block in enumerate(model.blocks):
        # Parts come before their wholes, whose loadings on them are turned with them.
        for row, part in enumerate(model.higher_order.get(j, []), block.start):
            loadings[row, mirrored[part]] *= -1
            own = model.blocks[part]
            judge[row] *= np.sign(judge[own] @ (loadings[own] * np.where(mirrored[part], -1, 1)) @ sizes)
        directions = loadings[block] / np.linalg.norm(loadings[block], axis=0)
        cosines = directions.T @ directions
        opposed[j] = cosines < 0
        if not opposed[j].any():
            continue
        first, second = np.unravel_index(cosines.argmin(), cosines.shape)
        axis = directions[:, first] - directions[:, second]
        side = np.where(axis @ directions < 0, -1, 1)
        verdict = axis @ judge[block] if pooled.status[0] == Status.ok else side @ sizes
        right = side == (-1 if verdict < 0 else 1)
        mirrored[j] = ~right & opposed[j][:, right].any(axis=1)
    aligned = loadings * np.where(mirrored, -1, 1)[model.construct_of]
    return SignAlignment(opposed, mirrored, aligned @ sizes / sizes.sum())


def flipped_constructs(model: Model, fits: Fit, reference_loadings: Floats) -> Flags:
    """[construct, batch]: whose loadings point against the reference's [measure]."""
    reference = model.membership * reference_loadings
    agreement = reference @ fits.loadings
    if model.lower_order:
        # A whole's loading on a mirrored part has the opposite sign, and says nothing against the whole.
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
