"""Tests of what the t tests assume about the bootstrap draws: normality and equal variances."""

import warnings
from functools import cache

import numpy as np
import scipy

from plsmga.analyses import sizes
from plsmga.analyses.interface import Analysis, Plan, Size, Table
from plsmga.arrays import Floats
from plsmga.study.resampling_results import ResamplingResults
from plsmga.tables import ParameterRow, finite, result_table

SHAPIRO_BELOW_ROWS = 50
# Normality cannot be judged from fewer draws.
FEWEST_DRAWS = 5


@result_table("assumptions", since="0.1.0")
class AssumptionRow(ParameterRow):
    test: str
    kind: str
    parameter: str
    group_1: str
    group_2: str | None
    statistic: float | None
    p: float | None


def applies(plan: Plan) -> bool:
    return bool(plan.tests.keys() & {"parametric", "welch"}) and plan.study.spec.bootstrap.samples >= FEWEST_DRAWS


def assumption_rows(resamples: ResamplingResults) -> list[AssumptionRow]:
    study, draws = resamples.study, resamples.compared_draws

    def rows(test: str, result: tuple[Floats, Floats], first: str, second: str | None = None) -> list[AssumptionRow]:
        results = zip(study.compared_parameters, *result, strict=True)
        return [AssumptionRow(test, of.kind, of.label, first, second, finite(x), finite(p)) for of, x, p in results]

    table = []
    for group in study.groups:
        normality = shapiro if group.clusters < SHAPIRO_BELOW_ROWS else lilliefors
        table += rows(normality.__name__, normality(draws[group.name]), group.name)
    for first, second in study.pairs:
        table += rows("levene", levene(draws[first.name], draws[second.name]), first.name, second.name)
    return table


_SIZE = Size(lambda study: (len(study.groups) + sizes.pair_count(study)) * len(study.compared), sizes.FEWER_COMPARISONS)
ASSUMPTIONS = Analysis(chapter="single effects", tables=(Table(AssumptionRow, assumption_rows, applies, size=_SIZE),))


def lilliefors(draws: Floats) -> tuple[Floats, Floats]:
    """Kolmogorov-Smirnov against the fitted normal, per row.

    p is Dallal and Wilkinson's (1986) approximation, which holds below 0.1; above, it is simulated.
    """
    count = draws.shape[1]
    distance = _distance_from_normal(draws)
    d, n = (distance, count) if count <= 100 else (distance * (count / 100) ** 0.49, 100)
    m = n + 2.78019
    small_p = np.exp(-7.01256 * d * d * m + 2.99587 * d * np.sqrt(m) - 0.122119 + 0.974598 / np.sqrt(n) + 1.67997 / n)
    if not (small_p > 0.1).any():
        return distance, small_p
    null = _simulated_null(min(count, 400))
    simulated = 1 - np.searchsorted(null, distance * _stephens_factor(count)) / len(null)
    return distance, np.where(small_p > 0.1, np.maximum(simulated, 0.1), small_p)


def shapiro(draws: Floats) -> tuple[Floats, Floats]:
    with warnings.catch_warnings():
        # SciPy cautions that p is approximate past 5,000 values; the docs say so too.
        warnings.simplefilter("ignore")
        result = scipy.stats.shapiro(draws, axis=1)
    return np.asarray(result.statistic), np.asarray(result.pvalue)


def levene(draws1: Floats, draws2: Floats) -> tuple[Floats, Floats]:
    """Levene's F on absolute deviations from each group's mean, per row."""
    z1, z2 = (np.abs(draws - draws.mean(axis=1, keepdims=True)) for draws in (draws1, draws2))
    n1, n2 = z1.shape[1], z2.shape[1]
    within = (n1 * z1.var(axis=1) + n2 * z2.var(axis=1)) / (n1 + n2 - 2)
    between = (z1.mean(axis=1) - z2.mean(axis=1)) ** 2 / (1 / n1 + 1 / n2)
    f = between / np.where(within > 0, within, np.nan)
    return f, scipy.special.fdtrc(1, n1 + n2 - 2, f)


def _distance_from_normal(draws: Floats) -> Floats:
    count = draws.shape[1]
    sd = draws.std(axis=1, ddof=1, keepdims=True)
    cdf = scipy.special.ndtr((np.sort(draws) - draws.mean(axis=1, keepdims=True)) / np.where(sd > 0, sd, np.nan))
    return np.asarray(np.abs(cdf - (np.arange(count) + 0.5) / count).max(axis=1) + 0.5 / count)


def _stephens_factor(n: int) -> float:
    """Makes the null distribution of the distance nearly the same for every n."""
    return float(np.sqrt(n) - 0.01 + 0.85 / np.sqrt(n))


@cache
def _simulated_null(n: int) -> Floats:
    normal = np.random.default_rng(0).standard_normal((4000, n))
    return np.sort(_distance_from_normal(normal)) * _stephens_factor(n)
