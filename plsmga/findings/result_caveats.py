"""The caveats that follow from the resamples and the tables."""

from collections.abc import Iterator

import numpy as np

from plsmga.data.dataset import ALL
from plsmga.findings import caveats
from plsmga.findings.caveats import Caveat, Estimate
from plsmga.findings.doubts import Grounds, cancelling_constructs, flagged_estimates, is_narrow
from plsmga.findings.procedure import pair_of
from plsmga.inference.adjust import family_wise_error
from plsmga.pls.misfit import TESTED
from plsmga.pls.stages import stages_of
from plsmga.runner.evidence import Evidence
from plsmga.runner.failures import causes
from plsmga.runner.study import Study
from plsmga.spec.schema import Spec
from plsmga.tables import COLUMNS, KEY_COLUMNS, TEST_TABLES, Row, Tables, grouped, is_decided, rows_of_tests, select

# Fewer failed resamples than this share are only counted in resamples.csv.
NOTABLE_FAILURES = 0.01
# A smaller share of sign flips among the bootstrap samples hardly moves a percentile.
NOTABLE_FLIPS = 0.01
# In standard errors. With this much, a 95% percentile interval covers about 88%.
NOTABLE_BIAS = 0.4


def result_caveats(evidence: Evidence, tables: Tables, grounds: Grounds) -> Iterator[Caveat]:
    study = evidence.study
    alphas = select(tables.get("quality", []), measure="cronbach_alpha")
    for construct, groups in grounds.weak.items():
        own = (row["value"] for row in select(alphas, construct=construct) if row["group"] in groups)
        yield caveats.WeakConstruct(construct, groups, min(filter(None, own), default=None))
    flipped = filter(is_notable, _flips(evidence, pooled=True)) if study.estimator.sign != "construct" else ()
    pooled_flips = (flips.construct for flips in flipped)
    if unstable := tuple(dict.fromkeys([*cancelling_constructs(study), *pooled_flips])):
        yield caveats.UnstablePooling(unstable)
    yield from _mirrored_resamples(evidence)
    yield from _failures(evidence)
    if grounds.heavy_tailed:
        yield caveats.HeavyTails(grounds.heavy_tailed)
    yield from biased_r2(study.spec, tables["estimates"])
    for method in study.spec.interval_names:
        at_edge = {group: spread.intervals[method].at_edge for group, spread in evidence.spreads.items()}
        if cases := flagged_estimates(study, at_edge):
            yield caveats.LimitsAtEdge(method, cases)
    yield from _empty_cells(study, tables)
    yield from _of_fit(study, tables.get("fit", []))
    yield from narrow_results(grounds, tables)
    yield from unequal_sizes(grounds.sizes, tables)
    if not study.spec.micom.confirm and (rejected := select(tables.get("invariance", []), verdict="none")):
        yield caveats.UnconfirmedMicom(tuple(dict.fromkeys(row["construct"] for row in rejected)))
    yield from family_caveats(study.spec.alpha, tables)


def trial_caveats(evidence: Evidence, tables: Tables) -> Iterator[Caveat]:
    """Those of a simulated data set that can be counted over many."""
    study = evidence.study
    yield from (c for c in family_caveats(study.spec.alpha, tables) if isinstance(c, caveats.TooFewPermutations))
    if study.estimator.sign != "construct":
        yield from map(caveats.MirroredInRun, [*study.mirrored, *(flips.construct for flips in _flips(evidence))])
    yield from (caveats.NoDecision(row["test"]) for row in rows_of_tests(tables) if row["significant"] is None)
    if any(row["verdict"] is None for row in tables.get("invariance", [])):
        yield caveats.NoVerdict()


def _estimate(row: Row) -> Estimate:
    return Estimate(row["group"], row["kind"], row["parameter"])


def _flips(evidence: Evidence, *, pooled: bool = False) -> Iterator[caveats.Flips]:
    """Against a group's own fit. Permuted and pooled rows can flip merely because the groups' paths cancel."""
    for (procedure, groups), draws in evidence.draws.items():
        wanted = procedure in ("bootstrap", "jackknife") and pooled == (
            bool(evidence.study.pooled) and groups == (ALL,)
        )
        for j in np.flatnonzero(draws.flips) if wanted else ():
            construct = evidence.study.model.constructs[j]
            yield caveats.Flips(construct, procedure, groups[0], int(draws.flips[j]), draws.used)


def is_notable(flips: caveats.Flips) -> bool:
    """The jackknife magnifies each of its samples, so that a single flip spoils its variance."""
    return flips.procedure == "jackknife" or flips.mirrored >= NOTABLE_FLIPS * flips.used


def _mirrored_resamples(evidence: Evidence) -> Iterator[Caveat]:
    worst: dict[str, caveats.Flips] = {}
    for flips in sorted(_flips(evidence), key=lambda flips: (not is_notable(flips), -flips.mirrored / flips.used)):
        worst.setdefault(flips.construct, flips)
    if worst and evidence.study.estimator.sign != "construct":
        yield caveats.MirroredResamples(tuple(worst.values()))


def _failures(evidence: Evidence) -> Iterator[Caveat]:
    model, losses = evidence.study.model, []
    for (procedure, groups), draws in evidence.draws.items():
        # The row that a fit cannot do without is the one that would have moved it most, so even one matters.
        if procedure == "jackknife" and draws.failures:
            usable = not draws.too_many_failed(evidence.study.spec.max_failed)
            yield caveats.IncompleteJackknife(groups[0], causes(model, draws), usable)
        elif draws.failed_share > NOTABLE_FAILURES:
            losses.append(caveats.Loss(procedure, groups, draws.failed_share, causes(model, draws)))
    if losses:
        yield caveats.FailedResamples(tuple(losses))


def biased_r2(spec: Spec, estimates: list[Row]) -> Iterator[Caveat]:
    if not spec.interval_names or spec.bootstrap.r2 == "fixed_correlations":
        return
    methods = tuple(name for name in spec.interval_names if name != "jackknife")
    rows = [row for row in select(estimates, kind="r2") if row["se"] and row["mean"]]
    biases = ((row, row["mean"] - row["estimate"]) for row in rows)
    if notable := tuple((_estimate(row), bias) for row, bias in biases if bias > NOTABLE_BIAS * row["se"]):
        yield caveats.BiasedR2(notable, methods, "jackknife" in spec.interval_names)


def _empty_cells(study: Study, tables: Tables) -> Iterator[Caveat]:
    """No p-value or limit is left empty without a word."""
    varying = np.tile(~study.parameters.constant & study.spec.has_standard_errors, len(study.reported_groups))
    empty = {
        "estimates": [row for row, due in zip(tables["estimates"], varying, strict=True) if due and row["p"] is None]
    }
    empty |= {table: select(tables.get(table, []), significant=None) for table in TEST_TABLES}
    for table, rows in empty.items():
        keys = [name for name in COLUMNS[table] if name in KEY_COLUMNS]
        if rows:
            yield caveats.Untestable(table, tuple(tuple(row[key] for key in keys if row.get(key)) for row in rows))
    if gaps := [row for row in tables.get("intervals", []) if None in (row["lower"], row["upper"])]:
        yield caveats.EmptyIntervals(tuple((row["method"], _estimate(row)) for row in gaps))
    if gaps := select(tables.get("validity", []), upper=None) if study.spec.bootstrap.samples else []:
        yield caveats.Untestable(
            "validity", tuple((r["group"], r["measure"], r["construct"], r["other"]) for r in gaps)
        )
    if gaps := select(tables.get("prediction", []), rmse_lm=None):
        yield caveats.EmptyBenchmark(tuple((row["indicator"], row["group"]) for row in gaps))


def _of_fit(study: Study, rows: list[Row]) -> Iterator[Caveat]:
    tested = [row for row in rows if row["measure"] in TESTED and study.spec.bootstrap.samples]
    if gaps := [*select(rows, value=None), *select(tested, p=None)]:
        yield caveats.UndefinedFit(tuple(dict.fromkeys(row["group"] for row in gaps)))
    model, rejected = study.model, any(row["p"] is not None and row["p"] <= study.spec.alpha for row in tested)
    last = stages_of(model)[-1].model
    if rejected and not model.consistent and (factors := last.multi_item("A")):
        yield caveats.FitOfUncorrectedFactors(tuple(last.constructs[j] for j in factors), not model.has_stages)


def narrow_results(grounds: Grounds, tables: Tables) -> Iterator[Caveat]:
    def compared(row: Row) -> caveats.Compared:
        return caveats.Compared(row["kind"], row["parameter"], pair_of(row))

    differences = tables.get("differences", [])
    if narrow := tuple(compared(row) for row in differences if is_narrow(grounds, row)):
        yield caveats.NarrowJackknifeResults(narrow)
    found = [row for row in (*differences, *tables.get("comparisons", [])) if row["significant"] and "p" in row]
    if narrow := tuple(
        compared(tests[0])
        for tests in grouped(found, "kind", "parameter", "group_1", "group_2").values()
        if all(row["test"] != "jackknife" and is_narrow(grounds, row) for row in tests)
    ):
        yield caveats.NarrowBootstrapResults(narrow)


def unequal_sizes(sizes: dict[str, int], tables: Tables) -> Iterator[Caveat]:
    """Some tests assume that an estimate is as precise in one group as in another."""
    small, large = (pick(sizes, key=sizes.__getitem__) for pick in (min, max))
    decided = [row for row in rows_of_tests(tables) if is_decided(row)]
    pooling = [name for name in ("permutation", "parametric", "omnibus") if select(decided, test=name)]
    robust = any(row["test"] in ("jackknife", "studentized") for row in decided)
    if robust:
        # Such a test then leads for pairs. The omnibus test has no counterpart, so what it finds needs the warning.
        pooling = ["omnibus"] if select(decided, test="omnibus", significant=True) else []
    if sizes[large] > 2 * sizes[small] and pooling:
        yield caveats.UnequalSizes(large, sizes[large], small, sizes[small], tuple(pooling), robust)


def family_caveats(alpha: float, tables: Tables) -> Iterator[Caveat]:
    families = dict.fromkeys((row["test"], row["family"]) for row in rows_of_tests(tables) if "family" in row)
    unadjusted = [family.size for _, family in families if family.adjustment == "none" and family.size > 1]
    if unadjusted:
        yield caveats.Unadjusted(max(unadjusted), family_wise_error(alpha, max(unadjusted)))
    most_needed = {}
    for test, family in sorted(families, key=lambda found: found[1].permutations_needed):
        if family.permutations_needed:
            pairs_only = test == "distance" and any(t == test and not f.permutations_needed for t, f in families)
            counts = family.permutations, family.permutations_needed
            most_needed[test] = caveats.TooFewPermutations(test, *counts, alpha, pairs_only)
    yield from most_needed.values()
