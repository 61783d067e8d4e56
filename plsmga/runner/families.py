"""Turns a family of tests into table rows, with adjusted p-values and decisions."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil
from typing import Any

import numpy as np

from plsmga.arrays import Floats
from plsmga.inference.adjust import adjust
from plsmga.inference.outcome import Outcome
from plsmga.runner.evidence import Evidence
from plsmga.tables import Row, make_rows


@dataclass(frozen=True)
class Block:
    """The members of a family that come from one pair of groups."""

    columns: dict[str, Any]
    outcome: Outcome
    permutations: int = 0  # that its p-values rest on
    step_down: Floats | None = None  # max-T p-values within the block


def family_rows(evidence: Evidence, test: str, blocks: Sequence[Block]) -> list[Row]:
    """Beside their columns, rows say if they are `powerless`: too few permutations for any rejection."""
    spec = evidence.study.spec
    own = [block.outcome.p for block in blocks if block.outcome.p is not None]
    step_downs = [block.step_down for block in blocks if block.step_down is not None]
    p = np.concatenate(own)
    by_max_t = spec.adjust == "maxt" and len(step_downs) == len(blocks)
    adjusted = np.minimum(np.concatenate(step_downs) * len(blocks), 1) if by_max_t else adjust(p, spec.adjust)

    powerless = False
    if (permutations := max(block.permutations for block in blocks)) and (size := np.count_nonzero(~np.isnan(p))):
        factor = len(blocks) if by_max_t else 1 if spec.adjust in ("none", "bh") else size
        smallest = 1 / (1 + permutations)
        reachable = smallest * factor if by_max_t else adjust(np.full(size, smallest), spec.adjust)[0]
        if powerless := not _reaches(reachable, spec.alpha):
            evidence.warnings.append(
                f"With {permutations:,} permutations, no adjusted p of the {test} test can reach {spec.alpha:g}, so"
                f" it can find nothing. Raise permutation.samples well above {ceil(factor / spec.alpha):,}."
            )

    rows = []
    for block, part in zip(blocks, np.split(adjusted, np.cumsum([len(p) for p in own])[:-1]), strict=True):
        significant = [None if np.isnan(value) else _reaches(value, spec.alpha) for value in part]
        found = {name: values for name, values in vars(block.outcome).items() if values is not None}
        rows += make_rows(
            len(part), **(found | block.columns), p_adjusted=part, significant=significant, powerless=powerless
        )
    return rows


def _reaches(p: float, alpha: float) -> bool:
    """The margin keeps a p that equals alpha, such as 3 × 1/60, from failing by a rounding error."""
    return bool(p <= alpha * (1 + 1e-14))
