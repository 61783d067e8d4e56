"""Adjusts a family of tests for multiple testing, and decides each."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import ceil

import numpy as np

from plsmga.analyses.group_tests.rows import Family
from plsmga.arrays import Floats
from plsmga.inference.adjust import adjust, reaches
from plsmga.inference.permutation import one_sided
from plsmga.inference.significance import SignificanceResult
from plsmga.spec.schema import Spec
from plsmga.tables import finite


@dataclass(frozen=True)
class Decision:
    """One test of one parameter, with None for what is undefined or does not apply."""

    statistic: float | None
    df: float | None
    p: float | None
    p_one_sided: float | None
    p_mc_error: float | None
    p_adjusted: float | None
    significant: bool | None
    family: Family


def decide(spec: Spec, results: Sequence[SignificanceResult]) -> list[list[Decision]]:
    """The results, one for each pair of groups, are one family. Returns each one's decisions by parameter."""
    adjusted, family = _adjusted(spec, results)
    by_result = np.split(adjusted, np.cumsum([len(result.p) for result in results])[:-1])
    return [_decisions(spec.alpha, result, p, family) for result, p in zip(results, by_result, strict=True)]


def one_permuted_statistic(observed: float, null: Floats) -> SignificanceResult:
    """The test of a single statistic that grows with the difference. It is its own maximum for max-T."""
    result = one_sided(np.array([observed]), null[None])
    return replace(result, p_max_t=result.p)


def _adjusted(spec: Spec, results: Sequence[SignificanceResult]) -> tuple[Floats, Family]:
    p, max_t = np.concatenate([r.p for r in results]), [r.p_max_t for r in results if r.p_max_t is not None]
    size, permutations = int(np.count_nonzero(~np.isnan(p))), max(result.permutations for result in results)
    if spec.adjust == "maxt" and len(max_t) == len(results):
        adjusted = np.minimum(np.concatenate(max_t) * len(results), 1)
        # With one statistic for each pair, only the factor for the pairs is left.
        method = "maxt" if len(p) > len(results) else "bonferroni"
        smallest, factor = len(results) / (1 + permutations), len(results)
    else:
        adjusted, method = adjust(p, spec.adjust), "holm" if spec.adjust == "maxt" else spec.adjust
        smallest = adjust(np.full(max(size, 1), 1 / (1 + permutations)), method)[0]
        factor = 1 if method in ("none", "bh") else size
    too_few = permutations and size and not reaches(smallest, spec.alpha)
    needed = ceil(factor / spec.alpha) if too_few else 0
    return adjusted, Family(size, method if size > 1 else "none", permutations, needed)


def _decisions(alpha: float, result: SignificanceResult, adjusted: Floats, family: Family) -> list[Decision]:
    def cells(values: Floats | None) -> list[float | None]:
        return [None] * len(adjusted) if values is None else list(map(finite, values.tolist()))

    columns = map(cells, (result.statistic, result.df, result.p, result.p_one_sided, result.p_mc_error, adjusted))
    return [
        Decision(statistic, df, p, p_one_sided, error, p_adj, None if p_adj is None else reaches(p_adj, alpha), family)
        for statistic, df, p, p_one_sided, error, p_adj in zip(*columns, strict=True)
    ]
