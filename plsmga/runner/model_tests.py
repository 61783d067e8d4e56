"""The tests of whole models: distances between implied matrices, and measurement invariance."""

from typing import Any

import numpy as np

from plsmga.arrays import Floats
from plsmga.inference import jackknife, micom, permutation
from plsmga.inference.adjust import adjust, reaches
from plsmga.pls.model import Model
from plsmga.pls.stages import stages_of
from plsmga.runner.evidence import Evidence
from plsmga.runner.families import Block, family_rows
from plsmga.runner.study import Samples
from plsmga.spec.schema import Spec
from plsmga.tables import Row, cell, grouped, is_decided

# (matrix, distance): the permutation statistic that holds it, and its row there.
DISTANCES = {
    ("indicator", "geodesic"): ("geodesic_indicator", 0),
    ("indicator", "euclidean"): ("euclidean", 0),
    ("construct", "geodesic"): ("geodesic_construct", 0),
    ("construct", "euclidean"): ("euclidean", 1),
}


def distance(evidence: Evidence) -> list[Row]:
    study, rows = evidence.study, []
    families = ([[study.groups]] if len(study.groups) > 2 else []) + [study.pairs]
    for (matrix, name), (statistic, row) in DISTANCES.items():
        for family in families:
            blocks = []
            for samples in family:
                observed, null = evidence.permuted(statistic, samples)
                # Mirroring a construct changes its correlations, but not those of its indicators.
                last = stages_of(study.model)[-1]
                at_stake = [*last.scored, *(last.constructs if matrix == "construct" else ())]
                mirrored = bool(study.opposed(samples)[at_stake].any())
                columns = {"test": "distance", "matrix": matrix, "distance": name, "mirrored": mirrored}
                blocks.append(_single(columns, samples, observed[row], null[row]))
            rows += family_rows(study.spec, blocks)
    return rows


def invariance(evidence: Evidence) -> list[Row]:
    study, rows = evidence.study, []
    for j in range(len(study.model.constructs)):
        step_2, *step_3 = (
            family_rows(study.spec, [_micom_block(evidence, pair, j, measure) for pair in study.pairs])
            for measure in micom.MEASURES
        )
        if study.spec.micom.confirm:
            p = np.array([_composition_p(evidence, pair, j) for pair in study.pairs])
            for row, own, adjusted in zip(step_2, p, adjust(p, study.spec.adjust), strict=True):
                row |= {"p_jackknife": cell(own), "p_jackknife_adjusted": cell(adjusted)}
        rows += [row for family in (step_2, *step_3) for row in family]
    _adjust_over_constructs(study.model, rows)
    for measures in grouped(rows, "construct", "group_1", "group_2").values():
        verdict = _verdict(measures, study.spec)
        for row in measures:
            row["verdict"] = verdict
    return rows


def _adjust_over_constructs(model: Model, rows: list[Row]) -> None:
    """Holm's adjustment over all constructs and pairs: of the jackknife's p in step 2, and of both tests in step 3."""
    estimated = {model.constructs[j] for j in _with_estimated_weights(model)}
    step_2 = [row for row in rows if "p_jackknife" in row and row["construct"] in estimated]
    step_3 = [row for row in rows if row["measure"] != "compositional"]
    for row in rows:
        row["p_all_constructs"] = row.get("p_jackknife")  # 1, where the weights are fixed
    for family, column in ((step_2, "p_jackknife"), (step_3, "p")):
        for row, p in zip(family, adjust(np.array([row[column] for row in family], dtype=float), "holm"), strict=True):
            row["p_all_constructs"] = cell(p)


def _with_estimated_weights(model: Model) -> list[int]:
    return [*model.multi_item("A", "B"), *model.higher_order]


def _micom_block(evidence: Evidence, pair: Samples, j: int, measure: str) -> Block:
    study, alpha, compositional = evidence.study, evidence.study.spec.alpha, measure == "compositional"
    row = micom.MEASURES.index(measure) * len(study.model.constructs) + j
    observed, null = (values[row] for values in evidence.permuted("micom", pair))
    levels = [alpha, 1] if compositional else [alpha / 2, 1 - alpha / 2]
    lower, upper = np.quantile(null, levels) if len(null) else (None, None)
    columns = {
        "test": "micom",
        "construct": study.model.constructs[j],
        "measure": measure,
        "statistic": observed,
        "null_lower": lower,
        "null_upper": upper,
        "mirrored": compositional and bool(study.opposed(pair)[j]),
    }
    # A low correlation is the evidence in step 2; a large difference either way in step 3.
    evidence_of = np.negative if compositional else np.abs
    return _single(columns, pair, evidence_of(observed), evidence_of(null))


def _composition_p(evidence: Evidence, pair: Samples, j: int) -> float:
    study, model = evidence.study, evidence.study.model
    if j not in _with_estimated_weights(model):
        return 1.0
    if not all(evidence.of("jackknife", sample) for sample in pair):
        return np.nan
    block = model.flat.blocks[j]
    items = model.flat_items[block]
    within = np.sum([(s.n - 1) * study.correlations[s.name][items[:, None], items, 0] for s in pair], axis=0)
    within /= pair[0].n + pair[1].n - 2
    (first, of_first), (second, of_second) = (
        jackknife.directions(within, model.flatten(s.fit.weights)[block], evidence.jackknife_weights[s.name][block])
        for s in pair
    )
    sources = evidence.sources_of_difference(pair, [first, second], [of_first, of_second])
    return jackknife.composition_p(first - second, sources)


def _verdict(measures: list[Row], spec: Spec) -> str | None:
    step_2, *step_3 = measures
    if not is_decided(step_2):
        return None
    differs = step_2["significant"]
    if spec.micom.confirm:
        differs = differs and step_2["statistic"] < spec.micom.margin
        if differs and step_2["p_all_constructs"] is None:
            return None
        differs = differs and reaches(step_2["p_all_constructs"], spec.alpha)
    # Where a construct is mirrored the permutations flip too, so that even c = −1 need not be significant.
    if not differs and (step_2["mirrored"] or not all(map(is_decided, step_3))):
        return None
    return micom.verdict(differs, any(row["significant"] for row in step_3))


def _single(columns: dict[str, Any], samples: Samples, observed: Any, null: Floats) -> Block:
    """A block of one statistic, which is its own max-T."""
    names = {"group_1": samples[0].name, "group_2": samples[1].name} if len(samples) == 2 else {}
    outcome = permutation.one_sided(np.array([observed]), null[None])
    return Block(columns | names, outcome, len(null), outcome.p)
