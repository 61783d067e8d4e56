"""The correlation matrices that a fitted model implies (Klesel et al. 2019), as [batch, size, size]."""

import numpy as np

from plsmga.arrays import Floats
from plsmga.pls.fit import Fit, path_matrix
from plsmga.pls.model import Model


def implied_constructs(model: Model, fits: Fit, *, saturated: bool = False) -> Floats:
    """The constructs' matrix: (I − B)⁻¹Ψ(I − B)⁻ᵀ with a unit diagonal, or if saturated the estimated correlations."""
    if saturated:
        return fits.correlations.transpose(2, 0, 1).copy()
    size = len(model.constructs)
    exogenous = model.arrows.sum(axis=0) == 0
    endogenous = list(model.predecessors)
    matrix: Floats = fits.correlations * np.outer(exogenous, exogenous)[:, :, None]
    matrix[endogenous, endogenous] = 1 - fits.r2
    paths = path_matrix(model, fits.paths)
    for _side in ("rows", "columns"):
        # Substituting in causal order multiplies by (I − B)⁻¹.
        for target in model.causal_order:
            for source in model.predecessors.get(target, []):
                matrix[target] += paths[source, target] * matrix[source]
        matrix = matrix.transpose(1, 0, 2)
    matrix[np.diag_indices(size)] = 1
    return matrix.transpose(2, 0, 1).copy()


def implied_indicators(model: Model, fits: Fit, constructs: Floats, s: Floats) -> Floats:
    """The indicators' matrix: Λ·constructs·Λ' with a unit diagonal, and the observed S inside Mode B and sum blocks."""
    pattern = fits.loadings.T[:, None, :] * model.membership
    matrix: Floats = pattern.transpose(0, 2, 1) @ (constructs @ pattern)
    for j in model.multi_item("B", "sum"):
        block = model.blocks[j]
        matrix[:, block, block] = s[block, block].transpose(2, 0, 1)
    diagonal = np.arange(len(s))
    matrix[:, diagonal, diagonal] = 1
    return matrix


def implied_factors(model: Model, fits: Fit, constructs: Floats, s: Floats) -> tuple[Floats, Floats, Floats]:
    """The indicators' matrix as its blocks, their loadings and the correlations between the constructs."""
    size, diagonal = max(model.sizes), np.arange(len(model.constructs))
    loadings = np.zeros((size, len(diagonal), len(constructs)))
    for j, block in enumerate(model.blocks):
        loadings[: model.sizes[j], j] = fits.loadings[block]
    blocks = loadings[:, None] * (loadings * constructs[:, diagonal, diagonal].T)
    for j in model.multi_item("B", "sum"):
        blocks[: model.sizes[j], : model.sizes[j], j] = s[model.blocks[j], model.blocks[j]]
    blocks[np.diag_indices(size)] = 1
    return blocks, loadings, constructs * (1 - np.eye(len(diagonal)))
