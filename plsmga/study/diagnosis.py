"""Before any resampling: can each group be fitted, and if not, which indicator or construct is why?"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import compress

import numpy as np

from plsmga.arrays import Floats
from plsmga.data.dataset import Group
from plsmga.errors import Diagnostic, EstimationError, InputError, listing, quoted
from plsmga.pls.fit import Fit, fit, rho_a
from plsmga.pls.linalg import inverse_cholesky
from plsmga.pls.model import Model
from plsmga.pls.stages import stages_of
from plsmga.pls.status import Status

FEWEST_CLUSTERS = 3
_MANY_GROUPS = 3
_SINGULAR = "a system of equations is singular", "Simplify the model."


def fewest_rows(model: Model) -> tuple[int, str]:
    """The rows that the largest regression needs to leave a residual, and which regression that is."""
    names = model.constructs
    needs = [(len(terms), f"{names[j]} has {len(terms)} predictor(s)") for j, terms in model.regressors.items()]
    needs += [(model.sizes[j], f"{names[j]} has {model.sizes[j]} indicators in Mode B") for j in model.multi_item("B")]
    if model.lower_order:
        rows, reason = fewest_rows(stages_of(model)[0].model)
        needs.append((rows - 2, f"{reason} in the first stage"))
    terms, reason = max(needs)
    return terms + 2, reason


def check_rows(model: Model, groups: Sequence[Group]) -> None:
    findings = []
    needed, reason = fewest_rows(model)
    # By the rows read, since a split is no remedy for rows that were dropped.
    too_small = sum(group.used + sum(group.dropped.values()) < needed for group in groups)
    if too_small >= _MANY_GROUPS and all(re.fullmatch(r"-?[\d.]+", group.name) for group in groups):
        message = f"Each number makes a group, and {too_small} of the {len(groups)} have too few rows."
        raise InputError.of(message, "Split the column with data.groups: median, or list ranges there.")
    for group in groups:
        name = quoted(group.name)
        if group.used < needed:
            lost = "".join(f", {count:,} dropped for {why}" for why, count in group.dropped.items())
            message = f"Group {name} has too few rows: {group.used} usable{lost}. It needs {needed}, as {reason}."
            findings.append(Diagnostic(message, "Merge the group with another, or leave it out, with data.groups."))
            continue
        if (clusters := group.design.clusters(group.used)) < FEWEST_CLUSTERS:
            message = f"The rows of group {name} have only {clusters} different id(s); it needs {FEWEST_CLUSTERS}."
            findings.append(Diagnostic(message, "data.id names the column of respondents or teams, not of the groups."))
        low, high = group.rows.min(axis=0), group.rows.max(axis=0)
        for k in np.flatnonzero(low == high):
            what = "indicator" if k < len(model.indicators) else "control"
            message = f"In group {name}, the {what} {quoted(model.columns[k])} is constant."
            findings.append(Diagnostic(message, "Remove it from the model, or merge or leave out the group."))
        for k in np.flatnonzero(np.maximum(-low, high) > 1e150):
            message = f"In group {name}, {quoted(model.columns[k])} holds values too large to square."
            findings.append(Diagnostic(message, "Rescale it, or list the value in data.missing_codes."))
    if findings:
        raise InputError(*findings)


def check_fits(model: Model, groups: Sequence[Group], s: Floats, fits: Fit) -> None:
    findings = [
        Diagnostic(f"In group {quoted(group.name)}, {message}.", help)
        for g, group in enumerate(groups)
        if fits.status[g] != Status.ok
        for message, help in _staged_causes(model, s[..., g : g + 1], fits.take(slice(g, g + 1)))
    ]
    if findings:
        raise EstimationError(*findings)


def _staged_causes(model: Model, s: Floats, failed: Fit) -> list[tuple[str, str]]:
    """Why a fit failed, with remedies: in the first stage that fails, or else in the regressions after the last."""
    if not model.has_stages:
        return _causes(model, s, failed)
    for number, stage in enumerate(stages_of(model), 1):
        of_stage = stage.correlations(model, s, failed.weights)
        if (fits := fit(stage.model, of_stage)).status[0] != Status.ok:
            where = f" (in stage {number})" if model.lower_order else ""
            return [(message + where, help) for message, help in _causes(stage.model, of_stage, fits)]
    return list(_collinear_predictors(model, failed)) or [_SINGULAR]


def _causes(model: Model, s: Floats, failed: Fit) -> list[tuple[str, str]]:
    if failed.status[0] == Status.not_converged:
        moving = model.constructs[failed.culprit[0]]
        message = f"the weights do not converge in {model.max_iterations} iteration(s); those of {moving} move most"
        return [(message, "Raise model.max_iterations, try another model.scheme, or give it mode: sum.")]
    if failed.status[0] == Status.inadmissible:
        with np.errstate(all="ignore"):
            reliability = {j: rho_a(failed.weights[model.blocks[j]])[0] for j in model.multi_item("A")}
        names = [model.constructs[j] for j, value in reliability.items() if not 0 < value < np.inf]
        help = "Its indicators do not share a factor. Set model.consistent: false, or give it mode: B."
        return [(f"PLSc finds no positive reliability for {listing(names)}", help)]
    return list(_collinear_blocks(model, s)) or _singular_step(model, s, failed)


def _collinear_blocks(model: Model, s: Floats) -> Iterator[tuple[str, str]]:
    for j in model.multi_item("B"):
        block = model.blocks[j]
        if names := _collinear(s[block, block], model.indicators[block]):
            message = f"the indicators {listing(names)} of the Mode B construct {model.constructs[j]} are collinear"
            yield message, "One follows from the others. Remove it, or use mode A or sum."


def _singular_step(model: Model, s: Floats, failed: Fit) -> list[tuple[str, str]]:
    """Replay the iteration up to the last step that still had numbers."""
    state = failed
    for iterations in range(min(model.max_iterations, 30) + 1) if np.isnan(failed.weights).any() else ():
        step = fit(replace(model, max_iterations=iterations, consistent=False), s)
        if np.isnan(step.weights).any():
            broken = compress(model.constructs, (np.isnan(step.weights[block]).any() for block in model.blocks))
            collinear = list(_collinear_predictors(model, state)) if iterations else []
            message = f"{listing(broken)} gets no score: its indicators cancel out, or are unrelated to its neighbours"
            return collinear or [(message, "Check for reverse-keyed items (data.reverse), or give it mode: sum.")]
        state = step
    return list(_collinear_predictors(model, state)) or [_SINGULAR]


def _collinear_predictors(model: Model, state: Fit) -> Iterator[tuple[str, str]]:
    for outcome, terms in model.regressors.items():
        sources = [model.predictor_names[model.coefficients.index((term, outcome))] for term in terms]
        if names := _collinear(state.correlations[np.ix_(terms, terms)], sources):
            under = " once PLSc corrects their correlations" if model.consistent else ""
            message = f"the predictors {listing(names)} of {model.constructs[outcome]} are collinear{under}"
            yield message, "Merge them, or remove one of their paths."


def _collinear(matrix: Floats, names: Sequence[str]) -> list[str]:
    """The variables in the combination that has no variance; none if the matrix can be inverted."""
    if np.isnan(matrix).any() or not np.isnan(inverse_cholesky(matrix)).any():
        return []
    direction = np.abs(np.linalg.eigh(matrix[..., 0])[1][:, 0])
    return [name for name, share in zip(names, direction, strict=True) if share > 1e-3]
