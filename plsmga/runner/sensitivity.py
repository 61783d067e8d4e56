"""Sensitivity checks: the jackknife test of a difference, repeated in variants of the analysis."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from plsmga.arrays import Floats, Ints
from plsmga.inference import jackknife
from plsmga.pls.parameters import base_parameters
from plsmga.runner.evidence import Evidence
from plsmga.runner.families import Block, family_rows
from plsmga.runner.study import Samples, Study
from plsmga.runner.variants import Variant, variants
from plsmga.tables import COMPARISON, Row, Tables, grouped


def checked_parameters(study: Study) -> Ints:
    """Among the compared parameters, the positions of those that are made of paths alone."""
    fit = study.groups[0].fit
    paths_alone = replace(fit, loadings=fit.loadings * np.nan, weights=fit.weights * np.nan, r2=fit.r2 * np.nan)
    return np.flatnonzero(
        ~np.isnan(study.parameters.select(base_parameters(paths_alone), np.inf, study.compared)[:, 0])
    )


def with_sensitivity(evidence: Evidence, tables: Tables) -> Tables:
    """Adds the table of the checks, and says of each significant difference whether all of its checks hold."""
    if "differences" not in tables or not len(checked := checked_parameters(evidence.study)):
        return tables
    with np.errstate(all="ignore"):  # a variant that cannot be estimated holds anything
        rows = [row for variant in variants(evidence) for row in _rows(evidence.study, variant, checked)]
    checks = grouped(rows, *COMPARISON)

    def robust(row: Row) -> bool | None:
        own = checks.get(tuple(row[column] for column in COMPARISON))
        return all(check["holds"] for check in own) if own and row["significant"] else None

    differences = [row | {"robust": robust(row)} for row in tables["differences"]]
    return tables | {"differences": differences, "sensitivity": rows}


def _rows(study: Study, variant: Variant, checked: Ints) -> Iterator[Row]:
    """A check that cannot be estimated does not hold. Or else the worst data would give the most robust results."""
    for row in family_rows(study.spec, [_block(study, variant, pair, checked) for pair in study.pairs]):
        same_direction = row.pop("same_direction")
        yield row | {"holds": bool(row.pop("significant") and same_direction)}


def _block(study: Study, variant: Variant, pair: Samples, checked: Ints) -> Block:
    evidence, rows = variant.evidence_for(pair), study.compared[checked]
    by_name = {sample.name: sample for sample in evidence.study.groups}
    refitted = tuple(by_name[sample.name] for sample in pair)
    first, second = (sample.estimates[rows] for sample in refitted)
    variances = [(own[checked], count) for own, count in evidence.difference_variances(refitted)]
    outcome = jackknife.difference_test(first - second, variances)
    assert outcome.p is not None and outcome.df is not None
    se = np.where(np.isnan(outcome.p), np.nan, np.sqrt(np.sum([own for own, _ in variances], axis=0)))
    original, units = (
        pair[0].estimates[rows] - pair[1].estimates[rows],
        1 if variant.units is None else variant.units[rows],
    )
    limits = jackknife.t_limits(first - second, se, outcome.df, study.spec.alpha)
    columns = {
        "variant": variant.name,
        **study.names(rows),
        "group_1": pair[0].name,
        "group_2": pair[1].name,
        "estimate_1": first * units,
        "estimate_2": second * units,
        "difference": (first - second) * units,
        "se": se * units,
        "same_direction": (first - second) * original > 0,
        "explains": explains(original, first - second, limits),
    }
    return Block(columns, outcome)


def explains(original: Floats, difference: Floats, limits: Floats) -> list[bool]:
    """Whether a variant leaves under half of the original difference, or reverses it by more than its imprecision."""
    share = difference / original
    excludes_original = (original < limits[:, 0]) | (original > limits[:, 1])
    return list(map(bool, (np.abs(share) < 0.5) | ((share < 0) & excludes_original)))
