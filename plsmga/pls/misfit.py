"""How far a model's implied correlations lie from the observed ones. Matrices are [batch, K, K]."""

import numpy as np

from plsmga.arrays import Floats
from plsmga.pls.estimator import last_stage
from plsmga.pls.fit import Fit
from plsmga.pls.implied import implied_constructs, implied_indicators
from plsmga.pls.linalg import SMALLEST_PIVOT, relative_eigenvalues
from plsmga.pls.model import Model
from plsmga.pls.stages import stages_of

# Whether each is saturated.
MODELS = {"saturated": True, "estimated": False}
TESTED = ("srmr", "d_uls", "d_g")
MEASURES = (*TESTED, "chi2", "nfi")


def observed_and_implied(model: Model, fits: Fit, s: Floats, *, saturated: bool) -> tuple[Floats, Floats]:
    """Of the last stage's indicators; `s` is that of the items, [K, K, batch]."""
    last, own, s = last_stage(model, fits, s)
    return s.transpose(2, 0, 1), implied_indicators(last, own, implied_constructs(last, own, saturated=saturated), s)


def srmr(observed: Floats, implied: Floats) -> Floats:
    """Over the lower triangle with its diagonal."""
    size = observed.shape[-1]
    return np.asarray(np.sqrt(np.square(observed - implied).sum(axis=(1, 2)) / (size * (size + 1))))


def misfit(observed: Floats, implied: Floats) -> Floats:
    """[srmr | d_uls | d_g | d_ml, batch]. The last two are NaN unless both matrices are positive definite."""
    ratios = relative_eigenvalues(implied, [observed])[0]
    d_uls, d_g = np.square(observed - implied).sum(axis=(1, 2)) / 2, np.square(np.log10(ratios)).sum(axis=1) / 2
    return np.array([srmr(observed, implied), d_uls, d_g, (ratios - np.log(ratios) - 1).sum(axis=1)])


def fit_measures(observed: Floats, implied: Floats, n: int) -> Floats:
    """The MEASURES of one sample."""
    with np.errstate(all="ignore"):
        *tested, d_ml = misfit(observed, implied)[:, 0]
        return np.array([*tested, (n - 1) * d_ml, 1 + d_ml / np.linalg.slogdet(observed[0])[1]])


def bollen_stine_transform(model: Model, fit: Fit, s: Floats, *, saturated: bool) -> Floats | None:
    """Bollen and Stine's S^(−1/2)·Σ^(1/2), which gives standardized items the implied correlations.

    Items that enter the last stage as a score keep their block's correlations, and relate to the rest through
    that score. None if a matrix is not positive definite.
    """
    stage, items = stages_of(model)[-1], len(s)
    through = np.zeros((items, items + len(stage.scored)))
    np.fill_diagonal(through, 1)
    for column, j in enumerate(stage.scored, items):
        through[model.blocks[j], column] = fit.loadings[model.blocks[j], 0]
    through = through[:, stage.inputs]
    target = through @ observed_and_implied(model, fit, s, saturated=saturated)[1][0] @ through.T
    for block in (model.blocks[j] for j in stage.scored):
        target[block, block] = s[block, block, 0]
    (observed, axes), (implied, directions) = np.linalg.eigh(s[..., 0]), np.linalg.eigh(target)
    if min(observed[0], implied[0]) <= SMALLEST_PIVOT:
        return None
    return np.asarray((axes / np.sqrt(observed)) @ axes.T @ (directions * np.sqrt(implied)) @ directions.T)
