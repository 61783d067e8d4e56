"""The variants of the analysis in which the jackknife test is repeated: other scores, or other rows."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from plsmga.arrays import Floats
from plsmga.data.dataset import Group
from plsmga.data.missing import with_other_treatment
from plsmga.errors import InputError
from plsmga.inference.standard_errors import jackknife_variance, t_test
from plsmga.pls.equal_weights import has_reliabilities
from plsmga.pls.fit import Fit
from plsmga.pls.parameters import Parameters, base_parameters
from plsmga.pls.status import Status
from plsmga.pls.terms import rows_of
from plsmga.pls.true_scores import rescaled
from plsmga.resampling.equal_weights import EqualWeightsFits, equal_weights_fits
from plsmga.resampling.groups import FittedGroup
from plsmga.resampling.jackknife import Jackknife
from plsmga.resampling.job import Draws, Key
from plsmga.runner.diagnosis import check_rows
from plsmga.runner.evidence import Evidence
from plsmga.runner.study import Samples, Study

# A group as a variant estimates it, with its leave-one-out draws unless it could not be estimated.
Refitted = tuple[FittedGroup, Draws | None]


@dataclass(frozen=True)
class Variant:
    name: str
    evidence_for: Callable[[Samples], Evidence]  # of a pair of groups; its estimates are in standard deviations
    units: Floats | None = None  # [parameter]: the factor that takes them to the answers' own units


def variants(evidence: Evidence) -> Iterator[Variant]:
    yield from _with_other_scores(evidence.study)
    for name, groups in other_rows(evidence.study).items():
        pairs = zip(evidence.study.groups, evidence.study.data, groups, strict=True)
        refitted = [
            (sample, evidence.of("jackknife", sample)) if new is old else _refit(evidence.study, sample, new)
            for sample, old, new in pairs
        ]
        yield Variant(name, _for_every_pair(evidence.study, refitted))


def other_rows(study: Study) -> dict[str, Sequence[Group]]:
    """By variant, the groups with its rows. A group that it leaves as it is stays the same object."""
    found: dict[str, Sequence[Group]] = {}
    kinds = [kind.rows for kind in study.careless_rows if kind.are_dropped]
    dropped = {g.name: np.any([np.zeros(g.used), *(rows[g.name] for rows in kinds)], axis=0) for g in study.data}
    if any(rows.any() for rows in dropped.values()):
        found["careful_responses"] = [group.without(dropped[group.name]) for group in study.data]
    if treated := with_other_treatment(study.data, study.model, study.spec.seed):
        found["missing_values"] = treated
    return found


def p_with_equal_weights(study: Study, sample: FittedGroup) -> Floats:
    """[link]: a group's tests of its coefficients against 0, with equal weights and jackknife standard errors."""
    fits = _fit_with_equal_weights(study, sample).fits
    paths = np.where(fits.status == Status.ok, fits.paths, np.nan)
    p = t_test(paths[:, 0], jackknife_variance(paths[:, 1:]), sample.clusters - 1).p
    assert p is not None
    return p


def _fit_with_equal_weights(study: Study, sample: FittedGroup) -> EqualWeightsFits:
    # Mode B weights that fit noise would make a false difference hold in every variant.
    unstable = [j for j in study.model.multi_item("B") if study.model.constructs[j] in study.weak_constructs]
    s = study.correlations[sample.name]
    return equal_weights_fits(study.model, unstable, sample, study.groups, study.signs.loadings, s)


def _with_other_scores(study: Study) -> Iterator[Variant]:
    model, samples = study.model, study.groups
    fits = [_fit_with_equal_weights(study, sample) for sample in samples]

    def refitted(g: int, changed: Fit) -> Refitted:
        draws = Draws.of(
            base_parameters(changed), changed.codes, np.zeros((1, len(changed.codes)), bool), sample_first=True
        )
        assert draws.observed is not None
        estimates = study.parameters.values(draws.observed[:, None], samples[g].n)[:, 0]
        return replace(samples[g], estimates=estimates), draws

    def in_all_groups(change: Callable[[EqualWeightsFits], Fit]) -> Callable[[Samples], Evidence]:
        return _for_every_pair(study, [refitted(g, change(own)) for g, own in enumerate(fits)])

    if model.multi_item("A") or study.weak_constructs:
        # With equal weights, PLSc's correction is that for Cronbach's alpha.
        fit_of = EqualWeightsFits.corrected_for_reliability if model.consistent else lambda own: own.fits
        yield Variant("equal_weights", in_all_groups(fit_of))
    if has_reliabilities(model):
        yield Variant("reliability", in_all_groups(EqualWeightsFits.corrected_for_reliability))

    # One unit for all groups gives the same tests as the answers' own, and keeps "1 SD" of a moderator meaningful.
    usable = [own.sds[:, :1] for own in fits if np.isfinite(own.sds[:, 0]).all()] or [fits[0].sds[:, :1]]
    common_sds = np.abs(usable).mean(axis=0)

    def centred_on(pair: Samples) -> Evidence:
        sizes = np.array([sample.n * any(sample is own for own in pair) for sample in samples])
        chosen = np.flatnonzero(sizes).tolist()
        return _evidence(study, [refitted(g, fits[g].on_common_scale(common_sds, sizes / sizes.sum())) for g in chosen])

    on_one_scale = centred_on if model.interactions else in_all_groups(lambda own: own.on_common_scale(common_sds))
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


def _refit(study: Study, original: FittedGroup, group: Group) -> Refitted:
    """With the signs of the original, so that the directions of their differences can be compared."""
    model, estimator = study.model, replace(study.estimator, sign="construct")
    failed = replace(original, estimates=np.full(len(study.parameters), np.nan)), None
    try:
        check_rows(model, [group])
    except InputError:
        return failed
    rows = rows_of(model, group.rows, group.design.relative_weights)
    fit, _ = estimator.fit([rows.moments(rows.total())], 1, original.loadings)
    if fit.status[0] != Status.ok:
        return failed
    sample = FittedGroup(
        group.name, group.rows, fit, study.parameters.values(base_parameters(fit), group.used)[:, 0], group.design
    )
    job = Jackknife(estimator, (sample,), sample.clusters, study.spec.seed)
    return sample, Draws.join([job.run(members)[job.procedure] for members in job.chunks()])


def _evidence(study: Study, refitted: Sequence[Refitted]) -> Evidence:
    draws: dict[Key, Draws] = {("jackknife", (sample.name,)): own for sample, own in refitted if own is not None}
    return Evidence(replace(study, groups=tuple(sample for sample, _ in refitted)), draws)


def _for_every_pair(study: Study, refitted: Sequence[Refitted]) -> Callable[[Samples], Evidence]:
    evidence = _evidence(study, refitted)
    return lambda pair: evidence
