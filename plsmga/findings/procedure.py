"""Klesel et al.'s first three steps: invariance, all groups, pairs; and where that order stops for each pair."""

from dataclasses import dataclass
from typing import Literal

from plsmga.findings.doubts import Doubt, Grounds, doubts_about
from plsmga.inference.adjust import reaches
from plsmga.tables import Row, Tables, grouped, is_decided, select

Pair = tuple[str, str]


@dataclass(frozen=True)
class Invariance:
    construct: str
    pair: Pair
    verdict: Literal["full", "partial", "none"] | None
    mirrored: bool
    unconfirmed: bool  # the published step 2 rejects, but the jackknife does not, or c is within the margin
    doubts: tuple[Doubt, ...]
    c: float | None = None
    # Of `mean` and `variance`, those that differ after an adjustment over all constructs, with the higher group.
    higher: tuple[tuple[str, str], ...] = ()


@dataclass(frozen=True)
class ModelTest:
    """A distance test of the implied matrices that could have rejected."""

    pair: Pair | None  # None is all of three or more groups
    distance: str
    differ: bool
    p_adjusted: float
    mirrored: bool = False


@dataclass(frozen=True)
class Course:
    """How far the procedure gets for one pair."""

    pair: Pair
    stops_at: int | None
    undecided: tuple[int, ...]  # steps before the stop, or of all four, that decided nothing


def pair_of(row: Row) -> Pair:
    return row["group_1"], row["group_2"]


def find_invariance(tables: Tables, grounds: Grounds) -> tuple[Invariance, ...]:
    return tuple(
        Invariance(
            row["construct"],
            pair_of(row),
            row["verdict"],
            row["mirrored"],
            unconfirmed=bool(row["significant"]) and row["verdict"] in ("full", "partial"),
            doubts=doubts_about(grounds, row),
            c=row["statistic"],
            higher=tuple(
                (test["measure"], test["group_1" if test["statistic"] > 0 else "group_2"])
                for test in step_3
                if test["p_all_constructs"] is not None and reaches(test["p_all_constructs"], grounds.alpha)
            ),
        )
        for row, *step_3 in grouped(tables.get("invariance", []), "construct", "group_1", "group_2").values()
    )


def find_model_tests(tables: Tables, matrix: str = "indicator") -> tuple[ModelTest, ...]:
    """The indicators' matrices hold the whole model, and the constructs' the structural model."""
    rows = select(tables.get("distances", []), matrix=matrix)
    # The paper prefers the geodesic distance; the other stands in where that is undefined.
    distance = "euclidean" if select(rows, distance="geodesic", p=None) else "geodesic"
    return tuple(
        ModelTest(
            pair_of(row) if "group_1" in row else None, distance, row["significant"], row["p_adjusted"], row["mirrored"]
        )
        for row in select(rows, distance=distance)
        if is_decided(row)
    )


def find_courses(
    pairs: list[Pair], invariance: tuple[Invariance, ...], models: tuple[ModelTest, ...], compared: set[Pair]
) -> tuple[Course, ...]:
    """`compared` are the pairs in which some single effect was decided."""
    differ = {test.pair: test.differ for test in models}
    courses = []
    for pair in pairs:
        # By step: True to go on, False to stop, None without a decision. With two groups, step 3 is step 2.
        steps = {1: _comparable([found for found in invariance if found.pair == pair])}
        steps |= {2: differ.get(None), 3: differ.get(pair)} if len(pairs) > 1 else {2: differ.get(pair)}
        steps[4] = pair in compared or None
        stop = next((step for step, go_on in steps.items() if go_on is False), None)
        undecided = tuple(step for step, go_on in steps.items() if go_on is None and (stop is None or step < stop))
        courses.append(Course(pair, stop, undecided))
    return tuple(courses)


def _comparable(constructs: list[Invariance]) -> bool | None:
    if any(found.mirrored or found.verdict == "none" for found in constructs):
        return False
    return True if constructs and all(found.verdict for found in constructs) else None
