"""The tests of whole models: distances between implied matrices, and measurement invariance."""

from dataclasses import replace
from typing import Any

import numpy as np

from plsmga.arrays import Floats
from plsmga.inference import micom, permutation
from plsmga.runner.evidence import Evidence
from plsmga.runner.families import Block, family_rows
from plsmga.runner.study import Samples
from plsmga.tables import Row, grouped

# (matrix, distance): the permutation statistic that holds it, and its row there.
DISTANCES = {
    ("indicator", "geodesic"): ("geodesic_indicator", 0),
    ("indicator", "euclidean"): ("euclidean", 0),
    ("construct", "geodesic"): ("geodesic_construct", 0),
    ("construct", "euclidean"): ("euclidean", 1),
}


def distance(evidence: Evidence) -> list[Row]:
    study, rows = evidence.study, []
    families = ([[study.samples]] if len(study.samples) > 2 else []) + [study.pairs]
    for (matrix, name), (statistic, row) in DISTANCES.items():
        for family in families:
            blocks = []
            for samples in family:
                observed, null = evidence.permuted(statistic, samples)
                # Mirroring a construct changes its correlations, but not those of its indicators.
                mirrored = matrix == "construct" and bool(study.opposed(samples).any())
                columns = {"matrix": matrix, "distance": name, "mirrored": mirrored}
                blocks.append(_single(columns, samples, observed[row], null[row]))
            rows += family_rows(evidence, "distance", blocks)
    return rows


def invariance(evidence: Evidence) -> list[Row]:
    study, rows = evidence.study, []
    constructs = study.model.constructs
    for j, construct in enumerate(constructs):
        for m, measure in enumerate(micom.MEASURES):
            blocks = []
            for pair in study.pairs:
                observed, null = (values[m * len(constructs) + j] for values in evidence.permuted("micom", pair))
                compositional, alpha = measure == "compositional", study.spec.alpha
                levels = [alpha, 1] if compositional else [alpha / 2, 1 - alpha / 2]
                lower, upper = np.quantile(null, levels) if len(null) else (None, None)
                columns = {"construct": construct, "measure": measure, "null_lower": lower, "null_upper": upper}
                columns["mirrored"] = compositional and bool(study.opposed(pair)[j])
                # A low correlation is the evidence in step 2; a large difference either way in step 3.
                evidence_of = np.negative if compositional else np.abs
                block = _single(columns, pair, evidence_of(observed), evidence_of(null))
                blocks.append(replace(block, outcome=replace(block.outcome, statistic=np.array([observed]))))
            rows += family_rows(evidence, "micom", blocks)
    for measures in grouped(rows, "construct", "group_1", "group_2").values():
        step_2, *step_3 = (row["significant"] for row in measures)
        # Where a construct is mirrored the permutations flip too, so that even c = −1 need not be significant.
        decided = step_2 or (None not in (step_2, *step_3) and not measures[0]["mirrored"])
        for row in measures:
            row["verdict"] = micom.verdict(step_2, any(step_3)) if decided else None
    return rows


def _single(columns: dict[str, Any], samples: Samples, observed: Any, null: Floats) -> Block:
    """A block of one statistic, which is its own max-T."""
    names = {"group_1": samples[0].name, "group_2": samples[1].name} if len(samples) == 2 else {}
    outcome = permutation.one_sided(np.array([observed]), null[None])
    return Block(columns | names, outcome, len(null), outcome.p)
