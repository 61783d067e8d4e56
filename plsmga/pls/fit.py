"""The estimator: correlation matrices in, weights, loadings and paths out."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from plsmga.arrays import Flags, Floats, Ints
from plsmga.pls.linalg import regress
from plsmga.pls.model import Model
from plsmga.pls.status import Status
from plsmga.pls.weights import estimate_weights


@dataclass(frozen=True)
class Fit:
    """A batch of fits. The values of a member whose status is not ok mean nothing."""

    weights: Floats  # [indicator, batch]
    loadings: Floats  # [indicator, batch]
    correlations: Floats  # [construct, construct, batch]
    paths: Floats  # [path, batch], in the order of Model.paths
    r2: Floats  # [endogenous construct, batch]
    status: Ints

    def members(self, index: slice) -> "Fit":
        return Fit(*(field[..., index] for field in vars(self).values()))


def fit(model: Model, s: Floats) -> Fit:
    """Fit one batch of correlation matrices, [K, K, batch]."""
    return fit_batches(model, [s], s.shape[-1])


def fit_batches(model: Model, batches: Iterable[Floats], count: int) -> Fit:
    """Fit `count` matrices that arrive in batches, small enough each to stay in the cache."""
    composites = estimate_weights(model, batches, count)
    loadings, correlations, status = composites.loadings, composites.correlations, composites.status
    with np.errstate(all="ignore"):
        if model.consistent:
            loadings, correlations = _disattenuate(model, composites.weights, loadings, correlations)
            status[(status == Status.ok) & np.isnan(loadings).any(axis=0)] = Status.inadmissible
        paths, r2 = structural_model(model, correlations)
    status[(status == Status.ok) & np.isnan(r2).any(axis=0)] = Status.singular
    return Fit(composites.weights, loadings, correlations, paths, r2, status)


def rho_a(weights: Floats) -> Floats:
    """Dijkstra and Henseler's reliability of one block, from unit-variance weights [k, batch].

    c²(w'w)², with c² = w'(S − diag S)w / w'(ww' − diag ww')w and w'Sw = 1.
    """
    squares = weights * weights
    norm = squares.sum(axis=0)
    reliability: Floats = (1 - norm) / (norm * norm - (squares * squares).sum(axis=0)) * norm * norm
    return reliability


def mirrored_constructs(model: Model, fits: Fit, reference_loadings: Floats) -> Flags:
    """[construct, batch]: whose loadings point against the reference's [indicator]."""
    return np.asarray(((model.membership * reference_loadings) @ fits.loadings < 0) & (fits.status == Status.ok))


def mirror(model: Model, fits: Fit, constructs: Flags) -> Fit:
    """The same fits, with the sign of the flagged constructs [construct, batch] reversed."""
    if not constructs.any():
        return fits
    signs = np.where(constructs, -1.0, 1.0)
    sources, targets = np.array(model.paths).T
    return replace(
        fits,
        weights=fits.weights * signs[model.owner],
        loadings=fits.loadings * signs[model.owner],
        correlations=fits.correlations * signs * signs[:, None],
        paths=fits.paths * signs[sources] * signs[targets],
    )


def path_matrix(model: Model, paths: Floats) -> Floats:
    """[source, target, batch], zero where there is no path."""
    matrix = np.zeros((*model.arrows.shape, paths.shape[-1]))
    matrix[tuple(zip(*model.paths, strict=True))] = paths
    return matrix


def _disattenuate(model: Model, weights: Floats, loadings: Floats, correlations: Floats) -> tuple[Floats, Floats]:
    """PLSc: loadings c·w, and correlations divided by the root of both reliabilities."""
    loadings = loadings.copy()
    roots = np.ones(correlations.shape[1:])
    for j in model.multi_item("A"):
        w = weights[model.blocks[j]]
        reliability = rho_a(w)
        roots[j] = np.sqrt(np.where((reliability > 0) & np.isfinite(reliability), reliability, np.nan))
        loadings[model.blocks[j]] = w * roots[j] / (w * w).sum(axis=0)
    corrected = correlations / (roots * roots[:, None])
    corrected[np.diag_indices(len(roots))] = 1
    return loadings, corrected


def structural_model(model: Model, correlations: Floats) -> tuple[Floats, Floats]:
    """OLS paths, and each outcome's R² as the sum of coefficient times correlation."""
    coefficients, r2 = {}, {}
    for predictors, outcomes in model.regressions:
        solved = regress(correlations, predictors, outcomes)
        for q, outcome in enumerate(outcomes):
            r2[outcome] = np.einsum("pb,pb->b", solved[:, q], correlations[predictors, outcome])
            coefficients.update({(source, outcome): solved[p, q] for p, source in enumerate(predictors)})
    return np.array([coefficients[p] for p in model.paths]), np.array([r2[j] for j in model.predecessors])
