"""Structural coefficients without the scores' measurement error, and at another origin of the moderators."""

from collections import Counter
from itertools import combinations_with_replacement, product
from math import comb, factorial, prod

import numpy as np

from plsmga.arrays import TIE, Floats
from plsmga.pls.fit import structural_model
from plsmga.pls.model import Factors, Model


def corrected_coefficients(model: Model, covariances: Floats, means: Floats, reliabilities: Floats) -> Floats:
    """[coefficient, batch]: the regressions of the true scores, in standard deviations of the observed ones.

    `covariances` and `means` are the terms'. NaN where the corrected predictors are collinear, or R² is above 1.
    """
    errors, constructs = 1 - reliabilities, np.arange(len(reliabilities))
    corrected = covariances.copy()
    corrected[constructs, constructs] -= errors
    if model.interactions:
        corrected = _with_interaction_terms(model, covariances, means, errors)
    coefficients, explained = structural_model(model, corrected)
    outcomes = list(model.predecessors)
    impossible = explained > reliabilities[outcomes] + TIE
    return np.where(impossible[[outcomes.index(outcome) for _, outcome in model.coefficients]], np.nan, coefficients)


def _with_interaction_terms(model: Model, covariances: Floats, means: Floats, errors: Floats) -> Floats:
    """The terms' covariances without independent normal errors of these variances.

    For X * M this is the correction of Bohrnstedt and Marwell (1978). In general, a true score's power is estimated
    without bias by the Hermite polynomial of the observed score: x² − θ, x³ − 3θx, and so on.
    """
    terms = [factors or (term,) for term, factors in enumerate(model.factors)]  # a control is its own factor
    pairs = list(combinations_with_replacement(range(len(terms)), 2))
    observed: dict[Factors, Floats] = {(): np.ones(means.shape[-1]), **dict(zip(terms, means, strict=True))}
    observed |= {tuple(sorted(terms[t] + terms[u])): covariances[t, u] + means[t] * means[u] for t, u in pairs}

    def true_moment(factors: Factors) -> Floats:
        powers, total = Counter(sorted(factors)), np.zeros(means.shape[-1])
        for removed in product(*(range(n // 2 + 1 if j < len(errors) else 1) for j, n in powers.items())):
            steps = list(zip(powers, powers.values(), removed, strict=True))
            weight = prod(
                (-errors[j] / 2) ** m * comb(n, 2 * m) * factorial(2 * m) / factorial(m) for j, n, m in steps if m
            )
            total += weight * observed[tuple(j for j, n, m in steps for _ in range(n - 2 * m))]
        return total

    true_means, corrected = list(map(true_moment, terms)), np.empty(covariances.shape)
    for t, u in pairs:
        corrected[t, u] = corrected[u, t] = true_moment(terms[t] + terms[u]) - true_means[t] * true_means[u]
    return corrected


def recentred(model: Model, coefficients: Floats, origins: Floats) -> Floats:
    """The same regressions with each score measured from its origin [construct, batch] in place of its mean."""
    moved = coefficients.copy()
    for row, (term, outcome) in enumerate(model.coefficients):
        in_term = Counter(model.factors[term])
        for other, (higher, target) in enumerate(model.coefficients if in_term else ()):
            powers = Counter(model.factors[higher])
            if target == outcome and in_term < powers:
                shifts = (comb(n, in_term[j]) * origins[j] ** (n - in_term[j]) for j, n in powers.items())
                moved[row] += coefficients[other] * prod(shifts)
    return moved


def rescaled(model: Model, coefficients: Floats, sds: Floats) -> Floats:
    """The coefficients once each construct or control is measured in units in which its sd is `sds`."""
    products = [sds[list(factors)].prod(axis=0) for factors in model.interaction_terms]
    of_terms = np.array([*sds[: len(model.constructs)], *products, *sds[len(model.constructs) :]])
    sources, outcomes = np.array(model.coefficients).T
    return np.asarray(coefficients * of_terms[outcomes] / of_terms[sources])
