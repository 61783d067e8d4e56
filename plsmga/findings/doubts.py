"""Where a test's result deserves less trust than its p-value says. The rules follow docs/calibration.md."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from plsmga.arrays import Flags, Floats
from plsmga.findings.caveats import Estimate, Names
from plsmga.inference.relation import independence_p
from plsmga.pls.model import Model
from plsmga.runner.evidence import Evidence
from plsmga.runner.study import Study
from plsmga.tables import Row

RELATED_BELOW_P = 0.05
SMALL_GROUP = 200
# A result is narrow unless its adjusted p is this many times below alpha.
CLEAR_MARGIN = 5


@dataclass(frozen=True)
class Doubt:
    reason: Literal["weak_construct", "heavy_tails", "narrow"]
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


def find_grounds(evidence: Evidence) -> Grounds:
    study, parameters = evidence.study, evidence.study.parameters
    return Grounds(
        alpha=study.spec.alpha,
        sizes={sample.name: sample.n for sample in study.samples},
        weak=weak_constructs(study),
        rests_on={(p.kind, p.label): names for p, names in zip(parameters.all, parameters.constructs, strict=True)},
        formative=tuple(study.model.constructs[j] for j in study.model.multi_item("B")),
        heavy_tailed=flagged_estimates(study, {group: s.heavy_tailed for group, s in evidence.spreads.items()}),
        liberal_tests=("henseler", "moderation")
        + (("parametric", "welch") if study.spec.standard_errors == "bootstrap" else ()),
    )


def doubts_about(grounds: Grounds, row: Row) -> tuple[Doubt, ...]:
    """Of a row that compares one parameter, or one construct's composition, in a pair of groups."""
    pair = row["group_1"], row["group_2"]
    constructs = (row["construct"],) if row["test"] == "micom" else grounds.rests_on[row["kind"], row["parameter"]]
    found = [Doubt("weak_construct", name, g) for name in constructs for g in pair if g in grounds.weak.get(name, ())]
    if row["test"] != "micom":
        heavy = (g for g in pair if Estimate(g, row["kind"], row["parameter"]) in grounds.heavy_tailed)
        found += [Doubt("heavy_tails", group=group) for group in heavy]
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
    model, s, weak = study.model, study.correlations[pooled.name][..., 0], weak_constructs(study)
    unrelated = (j for j in model.multi_item("A", "B") if not _is_related(model, j, s, pooled.n))
    return tuple(model.constructs[j] for j in unrelated if model.constructs[j] not in weak)


def weak_constructs(study: Study) -> dict[str, Names]:
    """PLS takes a block's weights from its neighbours. Unrelated to all of them, it fits their noise."""
    model, weak = study.model, {}
    for j in model.multi_item("A", "B"):
        correlations = ((sample, study.correlations[sample.name][..., 0]) for sample in study.samples)
        if groups := tuple(
            sample.name
            for sample, s in correlations
            if not _is_related(model, j, s, round(sample.design.effective_size(sample.n)))
        ):
            weak[model.constructs[j]] = groups
    return weak


def _is_related(model: Model, j: int, s: Floats, n: int) -> bool:
    """A neighbour's score is fitted to this block's noise too, so it is no witness."""
    whole = next((whole for whole, parts in model.wholes.items() if j in parts), j)
    if whole != j and model.embedded:
        return True  # its neighbour repeats its own items
    block, neighbours = model.blocks[j], np.flatnonzero(model.joined[whole])
    for i in neighbours:
        other = model.blocks[i]
        within = s[other, other]
        # In its place stand its Mode B indicators, or else their first principal component.
        columns = np.eye(len(within)) if model.modes[i] == "B" else np.linalg.eigh(within)[1][:, -1:]
        p = independence_p(s[block, block], columns.T @ within @ columns, s[block, other] @ columns, n)
        if p * len(neighbours) < RELATED_BELOW_P:
            return True
    return False
