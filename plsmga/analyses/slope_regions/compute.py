"""A predictor's slope as a function of its moderator, and the points at which its interval touches 0."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import scipy
from numpy.polynomial import Polynomial

from plsmga.arrays import Floats
from plsmga.pls.moderated import slope_polynomial
from plsmga.resampling.groups import FittedGroup
from plsmga.study.resampling_results import ResamplingResults
from plsmga.tables import Row, result_table


@result_table("slope_regions", since="0.2.0")
class SlopeRegionRow(Row):
    group: str
    parameter: str  # the moderated path
    moderator: str
    lower: float
    upper: float
    significant: bool
    sign: int | None
    share: float  # of the group's rows


@dataclass(frozen=True)
class Slope:
    """A slope and the squared half-width of its interval, both as polynomials in the moderator."""

    value: Polynomial
    squared_margin: Polynomial

    @classmethod
    def of(cls, coefficients: Floats, covariances: Floats, critical_t: float) -> "Slope":
        """`coefficients` are those of the moderator's powers 0, 1, ..."""
        powers = np.arange(len(coefficients))
        variance = np.bincount(np.add.outer(powers, powers).ravel(), covariances.ravel())
        return cls(Polynomial(coefficients), Polynomial(variance * critical_t**2))

    def regions(self, lowest: float, highest: float) -> list[tuple[float, float, int]]:
        """Cuts this range into (lower, upper, sign); the sign is 0 where the slope is not significant."""
        excess = self.value**2 - self.squared_margin
        roots = map(complex, excess.roots().tolist())
        cuts = sorted(root.real for root in roots if not root.imag and lowest < root.real < highest)
        ends = list(pairwise([lowest, *cuts, highest]))
        middles = np.mean(ends, axis=1)
        signs = np.sign(self.value(middles)) * (excess(middles) > 0)
        return [(lower, upper, int(sign)) for (lower, upper), sign in zip(ends, signs, strict=True)]


@dataclass(frozen=True)
class ModeratedSlope:
    """One two-way interaction in one group."""

    predictor: int
    moderator: int
    outcome: int
    slope: Slope
    moderator_scores: Floats  # [row], as the regressions take them

    @property
    def regions(self) -> list[tuple[float, float, int]]:
        return self.slope.regions(float(self.moderator_scores.min()), float(self.moderator_scores.max()))


def moderated_slopes(resamples: ResamplingResults, group: FittedGroup) -> Iterator[ModeratedSlope]:
    model, spec = resamples.study.model, resamples.study.spec
    coefficients = np.arange(len(model.coefficients))
    replicates = resamples.replicates(spec.standard_errors, group, coefficients)
    count = replicates.shape[1]
    covariances = np.cov(replicates) * ((count - 1) ** 2 / count if spec.standard_errors == "jackknife" else 1)
    critical_t = float(scipy.special.stdtrit(group.clusters - 1, 1 - spec.alpha / 2))
    scores = group.scores_in_regressions(model)
    for (predictor, moderator, *third), outcome in model.interactions:
        if not third:
            powers = slope_polynomial(model, predictor, moderator, outcome)
            slope = Slope.of(powers @ group.estimates[coefficients], powers @ covariances @ powers.T, critical_t)
            yield ModeratedSlope(predictor, moderator, outcome, slope, scores[:, moderator])


def region_rows(resamples: ResamplingResults) -> list[SlopeRegionRow]:
    """The regions within the range that the moderator has in each group."""
    names, rows = resamples.study.model.constructs, []
    for group in resamples.study.reported_groups:
        for moderated in moderated_slopes(resamples, group):
            scores = moderated.moderator_scores
            path, moderator = f"{names[moderated.predictor]} -> {names[moderated.outcome]}", names[moderated.moderator]
            for lower, upper, sign in moderated.regions:
                share = float(np.average((scores >= lower) & (scores <= upper), weights=group.weights))
                rows.append(SlopeRegionRow(group.name, path, moderator, lower, upper, sign != 0, sign or None, share))
    return rows
