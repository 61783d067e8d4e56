"""For each product of two: the predictor's slope along the moderator, and where it is significant."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import scipy

from plsmga.arrays import Floats
from plsmga.inference.slopes import Slope
from plsmga.pls.moderated import slope_polynomial
from plsmga.resampling.groups import FittedGroup
from plsmga.runner.evidence import Evidence
from plsmga.tables import Row


@dataclass(frozen=True)
class ModeratedSlope:
    predictor: int
    moderator: int
    outcome: int
    slope: Slope  # its margin is NaN without standard errors
    scores: Floats  # [row, construct], as the regressions take them


def moderated_slopes(evidence: Evidence, sample: FittedGroup) -> Iterator[ModeratedSlope]:
    model, spec = evidence.study.model, evidence.study.spec
    links = np.arange(len(model.coefficients))
    scores = sample.scores(model) * np.sqrt(sample.n / (sample.n - 1))
    covariances = np.full((len(links), len(links)), np.nan)
    if spec.has_standard_errors:
        replicates = evidence.replicates(spec.standard_errors, sample, links)
        count = replicates.shape[1]
        covariances = np.cov(replicates) * ((count - 1) ** 2 / count if spec.standard_errors == "jackknife" else 1)
    critical = float(scipy.special.stdtrit(sample.clusters - 1, 1 - spec.alpha / 2))
    for (predictor, moderator, *third), outcome in model.interactions:
        if not third:
            powers = slope_polynomial(model, predictor, moderator, outcome)
            slope = Slope.of(powers @ sample.estimates[links], powers @ covariances @ powers.T, critical)
            yield ModeratedSlope(predictor, moderator, outcome, slope, scores)


def slope_regions(evidence: Evidence) -> list[Row]:
    """Within the range that the moderator has in the group."""
    names, rows = evidence.study.model.constructs, []
    for sample in evidence.study.reported_groups:
        for found in moderated_slopes(evidence, sample):
            values = found.scores[:, found.moderator]
            for lower, upper, sign in found.slope.regions(float(values.min()), float(values.max())):
                rows.append(
                    {
                        "group": sample.name,
                        "parameter": f"{names[found.predictor]} -> {names[found.outcome]}",
                        "moderator": names[found.moderator],
                        "lower": lower,
                        "upper": upper,
                        "significant": bool(sign),
                        "sign": sign or None,
                        "share": float(np.average((values >= lower) & (values <= upper), weights=sample.weights)),
                    }
                )
    return rows
