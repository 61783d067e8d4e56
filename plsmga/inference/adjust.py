"""Adjusting a family of p-values for multiple testing."""

from collections.abc import Callable

import numpy as np

from plsmga.arrays import Floats
from plsmga.inference.permutation import null_sd, upper_p


def family_wise_error(alpha: float, comparisons: int) -> float:
    """The chance of at least one false alarm in independent, unadjusted tests (Klesel et al. 2019, eq. 1)."""
    return 1 - (1 - alpha) ** comparisons


def reaches(p: float, alpha: float) -> bool:
    """Whether p <= alpha. A p that equals alpha, such as 3 × 1/60, does not fail by a rounding error."""
    return bool(p <= alpha * (1 + 1e-14))


def without_permutations(method: str) -> str:
    """The adjustment that `adjust` applies for this one: Holm's stands in for max-T."""
    return "holm" if method == "maxt" else method


def _sidak(ordered: Floats) -> Floats:
    with np.errstate(divide="ignore"):
        return np.asarray(-np.expm1(len(ordered) * np.log1p(-ordered)))


def _holm(ordered: Floats) -> Floats:
    return np.maximum.accumulate(ordered * np.arange(len(ordered), 0, -1))


def _benjamini_hochberg(ordered: Floats) -> Floats:
    return np.minimum.accumulate((ordered * len(ordered) / np.arange(1, len(ordered) + 1))[::-1])[::-1]


# Each takes the p-values in ascending order. Without permutations to work on, max-T is Holm.
METHODS: dict[str, Callable[[Floats], Floats]] = {
    "none": lambda ordered: ordered,
    "bonferroni": lambda ordered: ordered * len(ordered),
    "sidak": _sidak,
    "holm": _holm,
    "bh": _benjamini_hochberg,
    "maxt": _holm,
}


def adjust(p: Floats, method: str) -> Floats:
    """Adjust one family. An undefined p stays NaN and does not count."""
    order = np.argsort(p, kind="stable")[: np.count_nonzero(~np.isnan(p))]
    adjusted = np.full(len(p), np.nan)
    adjusted[order] = np.minimum(METHODS[method](p[order]), 1)
    return adjusted


def max_t(observed: Floats, null: Floats, *, signed: bool) -> Floats:
    """Westfall and Young's step-down over statistics that share their permutations.

    Each is first put on one scale: a signed one as |x|/sd, another as (x − mean)/sd of its null.
    """
    sd = null_sd(null)
    defined = np.flatnonzero(~np.isnan(observed + sd))
    # A statistic whose permuted values do not vary has no scale, and gets Bonferroni's adjustment.
    adjusted = np.minimum(len(observed) * upper_p(np.abs(observed), np.abs(null)), 1)
    if not len(defined):
        return adjusted
    both = np.column_stack([observed, null])[defined]
    both = (np.abs(both) if signed else both - both[:, 1:].mean(axis=1, keepdims=True)) / sd[defined, None]
    order = np.argsort(both[:, 0], kind="stable")
    # From the weakest statistic up, each faces the maximum over itself and all weaker ones.
    p = upper_p(both[order, 0], np.maximum.accumulate(both[order, 1:], axis=0))
    adjusted[defined[order]] = np.maximum.accumulate(p[::-1])[::-1]
    return adjusted
