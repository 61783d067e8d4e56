"""The caveats that follow from the fits and the spec, before any resampling."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from plsmga import limits
from plsmga.arrays import TIE, Flags, Floats
from plsmga.findings import caveats
from plsmga.findings.caveats import Caveat
from plsmga.pls.moments import standardize
from plsmga.resampling.groups import share_clusters
from plsmga.runner.plan import Plan
from plsmga.runner.study import Study

# Standard errors by which two parts of a block must correlate negatively.
CLEARLY_OPPOSED = 3
# Below this many rows, the jackknife interval covers too seldom with Mode B or with such a mean skewness of a block.
FEW_ROWS_FOR_INTERVALS = 100
STRONG_SKEW = 0.8
# Below this many, the disjoint approach biases a higher-order construct's paths enough to spoil their intervals.
FEW_ROWS_FOR_WHOLES = 200
# Fewer units, or a smaller effective size, than the tests were calibrated with.
FEW_UNITS = 30
# The ratio of the rows that shared units have in two groups, beyond which MICOM is liberal.
UNLIKE_PARTS = 3


def plan_caveats(plan: Plan) -> Iterator[Caveat]:
    study = plan.study
    opposed = list(_opposed_items(study))
    items = {caveat.construct: caveat.items for caveat in opposed}
    for name, groups in study.mirrored.items() if study.estimator.sign != "construct" else ():
        yield caveats.MirroredGroups(name, tuple(groups), items.get(name, ()))
    yield from opposed
    if inadmissible := list(_inadmissible(study)):
        yield replace(inadmissible[0], also_in=tuple(other.group for other in inadmissible[1:]))
    sizes = {s.name: min(s.clusters, s.design.effective_size(s.n)) for s in study.groups if study.has_design}
    if few := tuple(name for name, size in sizes.items() if size < FEW_UNITS):
        yield caveats.FewUnits(few, FEW_UNITS)
    for pair in filter(share_clusters, study.pairs) if "micom" in plan.tests else ():
        fewer, more = sorted(sample.n / sample.clusters for sample in pair)
        if more > UNLIKE_PARTS * fewer:
            yield caveats.UnlikeParts((pair[0].name, pair[1].name))
    yield from _short_intervals(study)
    yield from _biased_wholes(study)
    yield from skipped_tests(plan)
    yield from (caveats.LiberalTest(name) for name, test in plan.tests.items() if not test.holds_level)
    yield from _settings(plan)
    yield from _permuted_measurement(plan)


def skipped_tests(plan: Plan) -> Iterator[Caveat]:
    return (caveats.SkippedTests(tuple(tests), reason) for reason, tests in plan.skipped.items())


def _opposed_items(study: Study) -> Iterator[caveats.OpposedItems]:
    """Items that correlate negatively with the rest of their block, which only Mode B allows for."""
    model = study.model
    matrices = {sample.name: (study.correlations[sample.name][..., 0], sample.n) for sample in study.groups}
    for j in model.multi_item("A", "sum"):
        block, names = model.blocks[j], np.array(model.measures[model.blocks[j]])
        leading = (np.linalg.eigh(s[block, block])[1][:, -1] for s, _ in matrices.values())
        for split in dict.fromkeys(tuple(vector * vector[0] < 0) for vector in leading):
            side = np.array(split) if 2 * sum(split) <= len(split) else ~np.array(split)
            z = {name: _correlation_of_sums(s[block, block], side) * np.sqrt(n) for name, (s, n) in matrices.items()}
            if against := tuple(name for name in z if z[name] < -CLEARLY_OPPOSED):
                items, others = tuple(names[side].tolist()), tuple(names[~side].tolist())
                along = tuple(name for name in z if z[name] > CLEARLY_OPPOSED)
                yield caveats.OpposedItems(model.constructs[j], items, others, against, along)


def _correlation_of_sums(s: Floats, side: Flags) -> float:
    """Of the items on one side with those on the other; 0 if a side is empty."""
    first, second = side.astype(float), 1.0 - side
    return float(first @ s @ second / np.sqrt(max((first @ s @ first) * (second @ s @ second), TIE)))


def _inadmissible(study: Study) -> Iterator[caveats.InadmissibleSolution]:
    model = study.model
    for sample in study.reported_groups:
        pairs = zip(model.measures, sample.loadings.tolist(), strict=True)
        loadings = tuple((name, loading) for name, loading in pairs if abs(loading) > 1 + TIE)
        impossible = model.consistent and bool(np.linalg.eigvalsh(sample.fit.correlations[..., 0])[0] < -TIE)
        if loadings or impossible:
            yield caveats.InadmissibleSolution(sample.name, loadings, impossible)


def _short_intervals(study: Study) -> Iterator[Caveat]:
    model = study.model
    formative = tuple(model.constructs[j] for j in model.multi_item("B"))
    for sample in study.reported_groups:
        if "jackknife" in study.spec.interval_names and sample.clusters < FEW_ROWS_FOR_INTERVALS:
            skewness = np.abs((standardize(sample.rows)[0] ** 3).mean(axis=0))[model.flat_items]
            blocks = zip(model.constructs, model.flat.blocks, strict=True)
            skewed = tuple(name for name, block in blocks if skewness[block].mean() > STRONG_SKEW)
            if formative or skewed:
                yield caveats.ShortIntervals(sample.name, formative, skewed)


def _biased_wholes(study: Study) -> Iterator[Caveat]:
    model = study.model
    small = tuple(sample.name for sample in study.groups if sample.clusters < FEW_ROWS_FOR_WHOLES)
    fitted = [j for j, parts in model.higher_order.items() if set(parts) & set(model.multi_item("A", "B"))]
    if small and fitted and not model.embedded:
        yield caveats.BiasedWholes(tuple(model.constructs[j] for j in fitted), small)


def _settings(plan: Plan) -> Iterator[Caveat]:
    model, spec = plan.study.model, plan.study.spec
    if spec.alpha > 0.5:
        yield caveats.HighAlpha(spec.alpha)
    resampled = spec.has_standard_errors or spec.interval_names
    risky = {
        "model.sign": resampled and spec.model.sign == "individual",
        "bootstrap.r2": resampled and spec.bootstrap.r2 == "fixed_correlations",
        "bootstrap.shi": "shi" in spec.interval_names and spec.bootstrap.shi == "published",
    }
    yield from (caveats.RiskySetting(key) for key, applies in risky.items() if applies)
    uses_errors = resampled or "jackknife" in plan.tests
    if uses_errors and not spec.bootstrap.samples and (ratios := plan.study.parameters.ratios):
        yield caveats.UncheckedRatios(ratios)
    if spec.equivalence and "jackknife" not in plan.tests:
        yield caveats.UnusedMargin(spec.equivalence)
    if "htmt" in spec.assess and "validity" not in plan.tables:
        yield caveats.SkippedTests(("htmt",), "it needs two Mode A or sum constructs")
    if large := tuple(model.constructs[j] for j in model.multi_item("A") if model.sizes[j] > limits.REVELLE_INDICATORS):
        yield caveats.LargeBlocks(large)


def _permuted_measurement(plan: Plan) -> Iterator[Caveat]:
    """These tests assume that an estimate is as precise in one group as in another."""
    permuting = tuple(name for name in ("permutation", "omnibus") if name in plan.tests)
    kinds = tuple(kind for kind in ("loading", "weight") if kind in plan.study.names(plan.study.compared)["kind"])
    if permuting and kinds:
        yield caveats.PermutedMeasurement(permuting, kinds)
