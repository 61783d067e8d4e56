"""Turns a family of tests into table rows, with adjusted p-values and decisions."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil
from typing import Any

import numpy as np

from plsmga.arrays import Floats
from plsmga.inference.adjust import adjust, reaches
from plsmga.inference.outcome import SignificanceResult
from plsmga.spec.schema import Spec
from plsmga.tables import Family, Row, make_rows


@dataclass(frozen=True)
class Block:
    """The members of a family that come from one pair of groups."""

    columns: dict[str, Any]
    outcome: SignificanceResult
    permutations: int = 0  # that its p-values rest on
    step_down: Floats | None = None  # max-T p-values within the block


def family_rows(spec: Spec, blocks: Sequence[Block]) -> list[Row]:
    own = [block.outcome.p for block in blocks if block.outcome.p is not None]
    step_downs = [block.step_down for block in blocks if block.step_down is not None]
    p = np.concatenate(own)
    size, permutations = int(np.count_nonzero(~np.isnan(p))), max(block.permutations for block in blocks)
    if spec.adjust == "maxt" and len(step_downs) == len(blocks):
        adjusted = np.minimum(np.concatenate(step_downs) * len(blocks), 1)
        # A block of one statistic is its own maximum, which leaves only the factor for the pairs.
        method = "maxt" if len(p) > len(blocks) else "bonferroni"
        smallest, factor = len(blocks) / (1 + permutations), len(blocks)
    else:
        adjusted, method = adjust(p, spec.adjust), "holm" if spec.adjust == "maxt" else spec.adjust
        smallest = adjust(np.full(max(size, 1), 1 / (1 + permutations)), method)[0]
        factor = 1 if method in ("none", "bh") else size
    too_few = permutations and size and not reaches(smallest, spec.alpha)
    family = Family(size, method if size > 1 else "none", permutations, ceil(factor / spec.alpha) if too_few else 0)

    rows = []
    for block, part in zip(blocks, np.split(adjusted, np.cumsum([len(p) for p in own])[:-1]), strict=True):
        significant = [None if np.isnan(value) else reaches(value, spec.alpha) for value in part]
        found = {name: values for name, values in vars(block.outcome).items() if values is not None}
        rows += make_rows(len(part), **(found | block.columns), p_adjusted=part, significant=significant, family=family)
    return rows
