"""The estimator: the moments of samples in, a fit of each out, through all stages that the model has."""

from collections.abc import Callable, Iterable, Iterator

import numpy as np

from plsmga.arrays import Floats, Ints
from plsmga.pls import moments
from plsmga.pls.fit import Fit, fit_batches, structural_model
from plsmga.pls.model import Model
from plsmga.pls.moments import Moments
from plsmga.pls.signs import SignAlignment, align_signs, flip_signs, flipped_constructs
from plsmga.pls.stages import stages_of
from plsmga.pls.status import NO_CULPRIT, Status
from plsmga.pls.terms import category_levels, make_terms, term_covariances
from plsmga.pls.weights import estimate_weights

# A later stage needs a batch's moments again. So many are kept, so that their stragglers are iterated together.
SUMS_AT_ONCE = 1 << 22


def estimate(model: Model, batches: Iterable[Moments], count: int, orientation: Floats | None = None) -> Fit:
    """Fit `count` samples. Parts enter their wholes turned to the loadings of `orientation`, if it is given.

    The fits are as they came out all the same: turning a part back, with its weight, leaves the whole as it is.
    """
    if not model.has_stages:
        return fit_batches(model, (batch.correlations for batch in batches), count)
    with np.errstate(all="ignore"):  # failed members hold anything
        return Fit.join([_through_stages(model, held, orientation) for held in _held_together(batches)])


def aligned_fits(
    model: Model, moments: Moments, sizes: Ints, sign: str, check: Callable[[Fit], None]
) -> tuple[Fit, SignAlignment]:
    """The fits of groups of these sizes, turned if `sign` says so. The last member of `moments` is all rows.

    `check` sees the fits first, and raises if a group's has failed.
    """
    reference = None
    # Turning a part changes where its whole starts from, so that is fitted and judged again.
    for _ in range(2 if model.lower_order and sign == "construct" else 1):
        fits = estimate(model, [moments], len(moments), reference)
        check(fits)
        fits, pooled = fits.take(slice(len(sizes))), fits.take(slice(-1, None))
        orientation = align_signs(model, fits.loadings, sizes, pooled)
        reference = orientation.loadings
    return (flip_signs(model, fits, orientation.mirrored) if sign == "construct" else fits), orientation


def last_stage(model: Model, fits: Fit, s: Floats) -> tuple[Model, Fit, Floats]:
    """The last plain model, with its fits and its indicators' correlations; `s` is that of the items."""
    if not model.has_stages:
        return model, fits, s
    stage = stages_of(model)[-1]
    weights, loadings = (
        np.where(stage.measures[:, None] < 0, 1, own[stage.measures]) for own in (fits.weights, fits.loadings)
    )
    correlations = fits.correlations[stage.constructs[:, None], stage.constructs]
    paths, r2 = structural_model(stage.model, correlations)
    own = Fit(weights, loadings, correlations, paths, r2, fits.status, fits.culprit, fits.levels[:0])
    return stage.model, own, stage.correlations(model, s, fits.weights)


def _held_together(batches: Iterable[Moments]) -> Iterator[list[Moments]]:
    held: list[Moments] = []
    for batch in batches:
        if held and sum(other.sums.size for other in (*held, batch)) > SUMS_AT_ONCE:
            yield held
            held = []
        held.append(batch)
    yield held


def _through_stages(model: Model, batches: list[Moments], orientation: Floats | None) -> Fit:
    ends = np.cumsum([0, *map(len, batches)]).tolist()
    spans, count = list(map(slice, ends, ends[1:])), ends[-1]
    fits = _unfitted(model, count)
    for batch, span in zip(batches, spans, strict=True):
        constant = np.isnan(moments.inverse_sds(batch.sums, len(model.columns)))
        fits.take(span).reject(constant, Status.constant_indicator, np.arange(len(constant)))

    turned = np.zeros((len(model.constructs), count), dtype=bool)
    for stage in stages_of(model):
        if stage.scored and orientation is not None:
            turned[list(model.lower_order)] = flipped_constructs(model, fits, orientation)[list(model.lower_order)]
            fits = flip_signs(model, fits, turned)
        inputs = (
            stage.correlations(model, batch.correlations, fits.weights[:, span])
            for batch, span in zip(batches, spans, strict=True)
        )
        found, reported = estimate_weights(stage.model, inputs, count), stage.measures >= 0
        fits.weights[stage.measures[reported]] = found.weights[reported]
        fits.loadings[stage.measures[reported]] = found.loadings[reported]
        failed = (fits.status == Status.ok) & (found.status != Status.ok)
        fits.status[failed] = found.status[failed]
        fits.culprit[failed] = stage.constructs[found.culprit[failed]]

    for batch, span in zip(batches, spans, strict=True):
        terms = make_terms(model, fits.weights[:, span], batch.sums)
        fits.correlations[..., span] = term_covariances(terms, batch.sums)
        fits.levels[:, span] = category_levels(model, terms, batch.sums)
    if model.moderator_categories:
        # Filled-in values can keep a moderator from being constant in a resample that lacks a category.
        columns = [category.column for category in model.moderator_categories]
        fits.reject(np.isnan(fits.levels), Status.constant_indicator, columns)
    fits.paths[:], fits.r2[:] = structural_model(model, fits.correlations)
    fits.reject(np.isnan(fits.r2), Status.singular, list(model.predecessors))
    return flip_signs(model, fits, turned)


def _unfitted(model: Model, count: int) -> Fit:
    measures, terms = len(model.measures), len(model.factors)
    return Fit(
        weights=np.zeros((measures, count)),
        loadings=np.zeros((measures, count)),
        correlations=np.zeros((terms, terms, count)),
        paths=np.zeros((len(model.coefficients), count)),
        r2=np.zeros((len(model.predecessors), count)),
        status=np.zeros(count, dtype=np.int8),
        culprit=np.full(count, NO_CULPRIT, dtype=np.int16),
        levels=np.zeros((len(model.moderator_categories), count)),
    )
