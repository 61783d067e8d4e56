"""Where a test's result deserves less trust than its p-value says. The rules follow docs/calibration.md."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from plsmga.arrays import Flags
from plsmga.data.controls import rare_categories
from plsmga.findings.caveats import Estimate, Names
from plsmga.pls.model import Model
from plsmga.runner.evidence import Evidence
from plsmga.runner.relations import is_related
from plsmga.runner.study import Study
from plsmga.tables import Row

SMALL_GROUP = 200
# A result is narrow unless its adjusted p is this many times below alpha.
CLEAR_MARGIN = 5


@dataclass(frozen=True)
class Doubt:
    reason: Literal["weak_construct", "heavy_tails", "rare_category", "narrow", "other_predictor"]
    construct: str | None = None
    group: str | None = None


@dataclass(frozen=True)
class Grounds:
    """All that is needed, beside a test's row, to doubt it."""

    alpha: float
    sizes: dict[str, int]
    weak: dict[str, Names]  # by construct, the groups in which its weights are left to chance
    rests_on: dict[tuple[str, str], Names]  # by (kind, parameter), the constructs whose weights it depends on
    formative: Names
    heavy_tailed: tuple[Estimate, ...]
    liberal_tests: Names  # in small groups
    rare: tuple[Estimate, ...] = ()  # coefficients that rest on a category of few rows
    # By (kind, parameter), all predictors in the regressions that it comes from, with their lower-order constructs.
    predictors: dict[tuple[str, str], Names] = field(default_factory=dict)


def find_grounds(evidence: Evidence) -> Grounds:
    study, parameters = evidence.study, evidence.study.parameters
    return Grounds(
        alpha=study.spec.alpha,
        sizes={sample.name: sample.n for sample in study.groups},
        weak=study.weak_constructs,
        rests_on={(p.kind, p.label): names for p, names in zip(parameters.all, parameters.constructs, strict=True)},
        formative=tuple(study.model.constructs[j] for j in study.model.multi_item("B")),
        heavy_tailed=flagged_estimates(study, {group: s.heavy_tailed for group, s in evidence.spreads.items()}),
        liberal_tests=("henseler", "moderation")
        + (("parametric", "welch") if study.spec.standard_errors == "bootstrap" else ()),
        rare=rare_dummies(study),
        predictors={
            (p.kind, p.label): _predictors(study.model, outcomes)
            for p, outcomes in zip(parameters.all, parameters.outcomes, strict=True)
        },
    )


def _predictors(model: Model, outcomes: tuple[int, ...]) -> Names:
    constructs = (
        k for outcome in outcomes for j in model.predecessors[outcome] for k in (j, *model.higher_order.get(j, ()))
    )
    return tuple(model.constructs[k] for k in dict.fromkeys(constructs))


def doubts_about(grounds: Grounds, row: Row) -> tuple[Doubt, ...]:
    """Of a row that compares one parameter, or one construct's composition, in a pair of groups."""
    pair = row["group_1"], row["group_2"]
    constructs = (row["construct"],) if row["test"] == "micom" else grounds.rests_on[row["kind"], row["parameter"]]
    found = [Doubt("weak_construct", name, g) for name in constructs for g in pair if g in grounds.weak.get(name, ())]
    if row["test"] != "micom":
        estimates = [Estimate(group, row["kind"], row["parameter"]) for group in pair]
        found += [Doubt("heavy_tails", group=own.group) for own in estimates if own in grounds.heavy_tailed]
        found += [Doubt("rare_category", group=own.group) for own in estimates if own in grounds.rare]
    return (*found, Doubt("narrow")) if is_narrow(grounds, row) else tuple(found)


def is_narrow(grounds: Grounds, row: Row) -> bool:
    """Barely significant, by a test that gives somewhat too many false alarms in such a case."""
    if not row["significant"] or row.get("p_adjusted", 0) <= grounds.alpha / CLEAR_MARGIN:
        return False
    small = min(grounds.sizes[row["group_1"]], grounds.sizes[row["group_2"]]) < SMALL_GROUP
    if row["test"] != "jackknife":
        return small and row["test"] in grounds.liberal_tests
    if row["kind"] == "weight":
        return grounds.rests_on[row["kind"], row["parameter"]][0] in grounds.formative
    return small and row["kind"] in ("loading", "r2", "r2_adjusted")


def flagged_estimates(study: Study, flagged: dict[str, Flags]) -> tuple[Estimate, ...]:
    """From a flag per group and parameter; the compared kinds come first."""
    found = [(group, study.parameters.all[row]) for group, flags in flagged.items() for row in np.flatnonzero(flags)]
    found.sort(key=lambda case: case[1].kind not in study.spec.compared_kinds)
    return tuple(Estimate(group, parameter.kind, parameter.label) for group, parameter in found)


def cancelling_constructs(study: Study) -> Names:
    """Those that are weak in the pooled rows alone."""
    if not (pooled := study.pooled):
        return ()
    model, s, weak = study.model, study.correlations[pooled.name][..., 0], study.weak_constructs
    unrelated = (j for j in model.multi_item("A", "B") if not is_related(model, j, s, pooled.n))
    return tuple(model.constructs[j] for j in unrelated if model.constructs[j] not in weak)


def rare_dummies(study: Study) -> tuple[Estimate, ...]:
    """The coefficients that compare a category, or are compared with one, that has few rows in the group."""
    rare = {(found.control, found.category, found.group) for found in rare_categories(study.data, study.model)}
    return tuple(
        Estimate(group.name, "control", f"{control.name} -> {study.model.constructs[outcome]}")
        for control, outcome in study.model.controls
        for group in study.data
        if any((control.variable, label, group.name) in rare for label in (control.category, control.reference))
    )
