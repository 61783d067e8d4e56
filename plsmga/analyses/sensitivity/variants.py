"""The variants of the analysis in which the jackknife test is repeated: other scores, or other rows."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from plsmga.analyses.sensitivity.equal_weights import EqualWeightsFits, equal_weights_fits, has_reliabilities
from plsmga.analyses.sensitivity.true_scores import rescaled
from plsmga.arrays import Floats
from plsmga.data.dataset import Group
from plsmga.data.missing import with_other_treatment
from plsmga.errors import InputError
from plsmga.inference.standard_errors import jackknife_variance, t_test
from plsmga.pls.fit import Fit
from plsmga.pls.parameters import Parameters, base_parameters
from plsmga.pls.status import Status
from plsmga.pls.terms import rows_of
from plsmga.resampling.groups import FittedGroup, Groups
from plsmga.resampling.jackknife import Jackknife
from plsmga.resampling.job import Draws, Key
from plsmga.study.diagnosis import check_rows
from plsmga.study.resampling_results import ResamplingResults
from plsmga.study.study import Study

# A group as a variant estimates it, with its leave-one-out draws unless it could not be estimated.
Refitted = tuple[FittedGroup, Draws | None]


@dataclass(frozen=True)
class Variant:
    name: str
    resamples_of: Callable[[Groups], ResamplingResults]  # of a pair of groups; its estimates are in standard deviations
    units: Floats | None = None  # [parameter]: the factor that takes them to the answers' own units


def variants(resamples: ResamplingResults) -> Iterator[Variant]:
    yield from _with_other_scores(resamples.study)
    for name, groups in other_rows(resamples.study).items():
        changes = zip(resamples.study.groups, resamples.study.data, groups, strict=True)
        refitted = [
            (group, resamples.usable("jackknife", group)) if new is old else _refit(resamples.study, group, new)
            for group, old, new in changes
        ]
        yield Variant(name, _for_every_pair(resamples.study, refitted))


def variant_count(study: Study) -> int:
    """Counted without imputing, which is slow, and so perhaps one too many."""
    careless = any(rows.any() for kind in study.careless_rows if kind.are_dropped for rows in kind.rows.values())
    incomplete = any(group.filled is not None or group.deleted is not None for group in study.data)
    return 1 + _has_estimated_weights(study) + has_reliabilities(study.model) + careless + incomplete


def _has_estimated_weights(study: Study) -> bool:
    """Whether equal weights would replace any."""
    return bool(study.model.multi_item("A") or study.weak_constructs)


def other_rows(study: Study) -> dict[str, Sequence[Group]]:
    """By variant, the groups with its rows. A group that it leaves as it is stays the same object."""
    by_variant: dict[str, Sequence[Group]] = {}
    kinds = [kind.rows for kind in study.careless_rows if kind.are_dropped]
    dropped = {g.name: np.any([np.zeros(g.used), *(rows[g.name] for rows in kinds)], axis=0) for g in study.data}
    if any(rows.any() for rows in dropped.values()):
        by_variant["careful_responses"] = [group.without(dropped[group.name]) for group in study.data]
    if treated := with_other_treatment(study.data, study.model, study.spec.seed):
        by_variant["missing_values"] = treated
    return by_variant


def p_with_equal_weights(study: Study, group: FittedGroup) -> Floats:
    """The p-values of a group's structural coefficients, with equal weights and jackknife standard errors."""
    fits = _fit_with_equal_weights(study, group).fits
    paths = np.where(fits.status == Status.ok, fits.paths, np.nan)
    return t_test(paths[:, 0], jackknife_variance(paths[:, 1:]), group.clusters - 1).p


def _fit_with_equal_weights(study: Study, group: FittedGroup) -> EqualWeightsFits:
    # Mode B weights that fit noise would make a false difference hold in every variant.
    unstable = [j for j in study.model.multi_item("B") if study.model.constructs[j] in study.weak_constructs]
    s = study.correlations[group.name]
    return equal_weights_fits(study.model, unstable, group, study.groups, study.signs.loadings, s)


def _with_other_scores(study: Study) -> Iterator[Variant]:
    model, groups = study.model, study.groups
    fits = [_fit_with_equal_weights(study, group) for group in groups]

    def refitted(g: int, changed: Fit) -> Refitted:
        no_flips = np.zeros((1, len(changed.codes)), bool)
        draws = Draws.of(base_parameters(changed), changed.codes, no_flips, observed_first=True)
        assert draws.observed is not None
        estimates = study.parameters.values(draws.observed[:, None], groups[g].n)[:, 0]
        return replace(groups[g], estimates=estimates), draws

    def in_all_groups(change: Callable[[EqualWeightsFits], Fit]) -> Callable[[Groups], ResamplingResults]:
        return _for_every_pair(study, [refitted(g, change(of_group)) for g, of_group in enumerate(fits)])

    if _has_estimated_weights(study):
        # With equal weights, PLSc's correction is that for Cronbach's alpha.
        fit_of = EqualWeightsFits.corrected_for_reliability if model.consistent else lambda of_group: of_group.fits
        yield Variant("equal_weights", in_all_groups(fit_of))
    if has_reliabilities(model):
        yield Variant("reliability", in_all_groups(EqualWeightsFits.corrected_for_reliability))

    # One unit for all groups gives the same tests as the answers' own, and keeps "1 SD" of a moderator meaningful.
    usable = [of_group.sds[:, :1] for of_group in fits if np.isfinite(of_group.sds[:, 0]).all()] or [fits[0].sds[:, :1]]
    common_sds = np.abs(usable).mean(axis=0)

    def centred_on(pair: Groups) -> ResamplingResults:
        sizes = np.array([group.n * any(group is other for other in pair) for group in groups])
        chosen = np.flatnonzero(sizes).tolist()
        shares = sizes / sizes.sum()
        return _as_resamples(study, [refitted(g, fits[g].on_common_scale(common_sds, shares)) for g in chosen])

    on_one_scale = centred_on if model.interactions else in_all_groups(lambda f: f.on_common_scale(common_sds))
    yield Variant("scale", on_one_scale, _answer_units(study.parameters, common_sds))


def _answer_units(parameters: Parameters, sds: Floats) -> Floats:
    """A custom effect can combine paths whose units differ, and so stays in standard deviations."""
    model, units = parameters.model, np.ones(len(parameters))
    of_construct = dict(zip(model.constructs, sds[:, 0], strict=False))
    units[: len(model.coefficients)] = rescaled(model, np.ones((len(model.coefficients), 1)), sds)[:, 0]
    for row in parameters.rows_of("specific_indirect", "indirect", "total", "simple_slope", "conditional_indirect"):
        source, *_, outcome = parameters.all[row].names
        units[row] = of_construct[outcome] / of_construct[source]
    for row in parameters.rows_of("moderated_mediation"):
        (source, *_, outcome), moderator = parameters.all[row].names, parameters.all[row].condition.removeprefix("by ")
        units[row] = of_construct[outcome] / (of_construct[source] * of_construct[moderator])
    return units


def _refit(study: Study, original: FittedGroup, data: Group) -> Refitted:
    """With the signs of the original, so that the directions of their differences can be compared."""
    model, estimator = study.model, replace(study.estimator, sign="construct")
    failed = replace(original, estimates=np.full(len(study.parameters), np.nan)), None
    try:
        check_rows(model, [data])
    except InputError:
        return failed
    rows = rows_of(model, data.rows, data.design.relative_weights)
    fit, _ = estimator.fit([rows.moments(rows.total())], 1, original.loadings)
    if fit.status[0] != Status.ok:
        return failed
    estimates = study.parameters.values(base_parameters(fit), data.used)[:, 0]
    group = FittedGroup(data.name, data.rows, fit, estimates, data.design)
    job = Jackknife(estimator, (group,), group.clusters, study.spec.seed)
    return group, Draws.join([job.run(replicates)[job.procedure] for replicates in job.chunks()])


def _as_resamples(study: Study, refitted: Sequence[Refitted]) -> ResamplingResults:
    draws: dict[Key, Draws] = {
        ("jackknife", (group.name,)): of_group for group, of_group in refitted if of_group is not None
    }
    return ResamplingResults(replace(study, groups=tuple(group for group, _ in refitted)), draws)


def _for_every_pair(study: Study, refitted: Sequence[Refitted]) -> Callable[[Groups], ResamplingResults]:
    resamples = _as_resamples(study, refitted)
    return lambda pair: resamples
