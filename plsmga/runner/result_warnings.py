"""Warnings, in plain words, about resampled results that could mislead."""

from collections.abc import Iterator

import numpy as np

from plsmga.errors import listing
from plsmga.inference.adjust import family_wise_error
from plsmga.pls.status import Status
from plsmga.runner.evidence import Evidence
from plsmga.runner.execution import describe_failures
from plsmga.runner.plan_warnings import SIGN_REMEDY
from plsmga.runner.study import Study
from plsmga.tables import COLUMNS, KEY_COLUMNS, Tables, grouped, select

# Fewer failed resamples than this share are only counted in resamples.csv.
NOTABLE_FAILURES = 0.01
SMALL_GROUP = 200


def result_warnings(evidence: Evidence, tables: Tables) -> list[str]:
    return [
        *_mirrored_resamples(evidence),
        *_failures(evidence),
        *_limits_at_the_edge(evidence),
        *_undefined(evidence.study, tables),
        *_unconfirmed(evidence.study, tables),
        *_imprecise_weights(tables),
        *_unadjusted(evidence.study, tables),
        *evidence.warnings,
    ]


def _mirrored_resamples(evidence: Evidence) -> Iterator[str]:
    cases = []
    for j, construct in enumerate(evidence.study.model.constructs):
        counts = [
            (int(draws.flips[j]), int(draws.tally[Status.ok]), procedure, groups)
            for (procedure, groups), draws in evidence.first_level.items()
            if draws.flips[j]
        ]
        if counts:
            flips, used, procedure, groups = max(counts, key=lambda count: count[0] / count[1])
            cases.append(f"{construct} (in {flips:,} of {used:,} {_resample_name(procedure)} of {_named(groups)})")
    if cases and evidence.study.estimator.sign != "construct":
        yield (
            f"Some resamples come out mirrored against their sample, at worst: {listing(cases, 25)}. Such sign"
            f" flips inflate standard errors and can hide real differences. {SIGN_REMEDY}"
        )


def _named(groups: tuple[str, ...]) -> str:
    return f"group {groups[0]}" if len(groups) == 1 else f"groups {listing(groups)}"


def _resample_name(procedure: str) -> str:
    return f"{procedure} samples" if procedure in ("bootstrap", "jackknife", "moderation") else "permutations"


def _failures(evidence: Evidence) -> Iterator[str]:
    notable = [
        f"{draws.failed_share:.1%} in the {procedure} of {_named(groups)} ({describe_failures(draws)})"
        for (procedure, groups), draws in evidence.draws.items()
        if draws.failed_share > NOTABLE_FAILURES
    ]
    if notable:
        more = f"; and {len(notable) - 3} more" if len(notable) > 3 else ""
        yield f"Some resamples failed and were dropped: {'; '.join(notable[:3])}{more}. resamples.csv counts them all."


def _limits_at_the_edge(evidence: Evidence) -> Iterator[str]:
    parameters = evidence.study.parameters.all
    for method in evidence.study.spec.interval_names:
        cases = [
            f"{parameters[row].kind} {parameters[row].label} in group {group}"
            for group, spread in evidence.spreads.items()
            for row in np.flatnonzero(spread.intervals[method].at_edge)
        ]
        if cases:
            keys = "bootstrap.samples and bootstrap.inner_samples" if method == "shi" else "bootstrap.samples"
            yield (
                f"A limit of the {method} interval is the most extreme draw for {listing(cases, 3)}, so the"
                f" interval may be too short. Raise {keys}."
            )


def _undefined(study: Study, tables: Tables) -> Iterator[str]:
    """No p-value is left empty without a word."""
    varying = {
        (p.kind, p.label) for p, fixed in zip(study.parameters.all, study.parameters.constant, strict=True) if not fixed
    }
    tested = study.spec.bootstrap.samples or study.spec.standard_errors == "jackknife"
    unstable = (
        "It does not vary between resamples, or has no value in some of them; the studentized test also has"
        " none if the sample cannot be fitted without one of its folds."
    )
    reasons = {
        "estimates": unstable,
        "comparisons": unstable,
        "omnibus": unstable,
        "distances": "The geodesic distance needs implied matrices that are positive definite, and in the sample"
        " or too many permutations they are not. Use the Euclidean distance.",
        "invariance": "The model cannot be fitted to the pooled rows of the pair.",
    }
    for table, reason in reasons.items():
        rows = tables.get(table, [])
        if table == "estimates":
            rows = [row for row in rows if tested and row["p"] is None and (row["kind"], row["parameter"]) in varying]
        else:
            rows = [row for row in rows if row["significant"] is None]
        names = [name for name in COLUMNS[table] if name in KEY_COLUMNS]
        if cases := [" ".join(row[name] for name in names if row.get(name)) for row in rows]:
            yield f"In {table}.csv, no test is possible for {listing(cases, 3)}. {reason}"
    gaps = [row for row in tables.get("intervals", []) if None in (row["lower"], row["upper"])]
    if cases := [f"{row['method']} of {row['kind']} {row['parameter']} in group {row['group']}" for row in gaps]:
        yield f"Some intervals are left empty, as the parameter has no value in some resamples: {listing(cases, 3)}."
    if cases := [
        f"{row['indicator']} in {row['group']}" for row in tables.get("prediction", []) if row["rmse_lm"] is None
    ]:
        yield f"The linear benchmark is left empty for {listing(cases, 3)}: its predictors are collinear in some fold."


def _unconfirmed(study: Study, tables: Tables) -> Iterator[str]:
    """Bootstrap tests are liberal in small groups (docs/calibration.md), which matters for a narrow result."""
    liberal = {
        "henseler",
        "moderation",
        *(("parametric", "welch") if study.spec.standard_errors == "bootstrap" else ()),
    }
    sizes, cases = {sample.name: sample.n for sample in study.samples}, []
    comparisons = grouped(tables.get("comparisons", []), "kind", "parameter", "group_1", "group_2")
    for (_, parameter, *pair), rows in comparisons.items():
        found = [row for row in rows if row["significant"] and "p_adjusted" in row]
        narrow = all(row["test"] in liberal and row["p_adjusted"] > study.spec.alpha / 5 for row in found)
        if found and narrow and min(sizes[name] for name in pair) < SMALL_GROUP:
            cases.append(f"{parameter} in {' vs '.join(pair)}")
    if cases:
        yield (
            f"Only bootstrap tests find a difference for {listing(cases, 3)}, and narrowly. In groups of under"
            f" {SMALL_GROUP} rows they give somewhat more false alarms than alpha. Report it as unconfirmed, or"
            " set standard_errors: jackknife for t tests that hold their level."
        )


def _imprecise_weights(tables: Tables) -> Iterator[str]:
    rows = select(tables.get("invariance", []), measure="compositional", significant=True)
    if names := dict.fromkeys(row["construct"] for row in rows if row["statistic"] > 0.9):
        yield (
            f"MICOM rejects the composition of {listing(names)} although c is above 0.9. It also does so when the"
            " weights are the same but less precise in one group, as where its paths are weak. Compare the"
            " weights themselves, with compare: [path, weight], before you drop the comparison."
        )


def _unadjusted(study: Study, tables: Tables) -> Iterator[str]:
    families = [*grouped(tables.get("comparisons", []) + tables.get("omnibus", []), "test").values()]
    family = max([*map(len, families), len(study.pairs) * bool(tables.keys() & {"distances", "invariance"})])
    if study.spec.adjust == "none" and family > 1:
        error = family_wise_error(study.spec.alpha, family)
        yield (
            f"With adjust: none, a test makes up to {family:,} comparisons. If no groups differ, the chance of at"
            f" least one false alarm (the family-wise error) is about {error:.1%}."
        )
