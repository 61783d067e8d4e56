"""What a simulation's rejection rates show: which tests hold their level, and what power those have."""

from dataclasses import dataclass

import scipy

from plsmga.findings.caveats import Caveat, InSomeRuns, TooFewPermutations
from plsmga.findings.procedure import Pair
from plsmga.runner.catalogue import TESTS
from plsmga.tables import Row, grouped, select

ENOUGH_POWER = 0.8
# A rate is too high if a test that holds its level reaches it more rarely than this.
BEYOND_CHANCE = 0.001
# Bradley's liberal criterion: past this multiple of alpha, a test's rejections are no power.
TOLERABLE_LEVEL = 1.5
# In place of a kind: MICOM's verdict of none, as against its published step 2.
VERDICT = "verdict"


@dataclass(frozen=True)
class FalseAlarms:
    """The highest rate of one test and kind, at one size, among the null hypotheses that hold."""

    test: str
    kind: str | None  # None is at least one rejection, after adjustment
    distribution: str
    size: str
    rate: float
    too_high: bool


@dataclass(frozen=True)
class Power:
    scenario: str
    distribution: str
    test: str
    kind: str | None
    parameter: str
    pair: Pair | None
    headline: bool
    holds_level: bool  # at one of the sizes at least
    size: str | None  # the smallest with enough power
    rate: float  # there, or else the highest
    runs: int


@dataclass(frozen=True)
class StudyFindings:
    false_alarms: tuple[FalseAlarms, ...]
    power: tuple[Power, ...]
    warnings: tuple[Caveat, ...]


def read_rates(rejections: list[Row], alpha: float, adjust: str, warnings: tuple[Caveat, ...]) -> StudyFindings:
    rows = _judged([row for row in rejections if not _is_powerless(row, warnings)])
    powerless = _judged([row for row in rejections if _is_powerless(row, warnings)])
    false_alarms = (
        *_false_alarms(rows, alpha),
        *(found for found in _false_alarms(powerless, alpha) if found.too_high),
    )
    liberal = [found for found in false_alarms if found.too_high and found.rate > TOLERABLE_LEVEL * alpha]
    keys = "scenario", "distribution", "test", "kind", "parameter", "group_1", "group_2"
    headlines = {tuple(row[key] for key in keys) for row in headline_rows(rejections)}
    power = [
        _power(cells, [row for row in cells if _holds_level(row, liberal, adjust)], headline=key in headlines)
        for key, cells in grouped(select(rows, groups_differ=True), *keys).items()
    ]
    return StudyFindings(false_alarms, tuple(power), warnings)


def headline_rows(rejections: list[Row]) -> list[Row]:
    """One rate per test: the whole model's for a distance, else that of at least one rejection."""
    rows = []
    for of_cell in grouped(rejections, "scenario", "distribution", "size").values():
        distances = select(of_cell, test="distance", kind="indicator")
        rows += select(distances, group_1=None) or distances
        rows += [row for row in select(of_cell, kind=None) if row["test"] != "distance"]
    return rows


def mean_size(size: str) -> float:
    """The mean rows per group of a size such as 65/115/170."""
    parts = size.split("/")
    return sum(map(int, parts)) / len(parts)


def _is_powerless(row: Row, warnings: tuple[Caveat, ...]) -> bool:
    """A test that could not have rejected after adjustment has no power, and its low rates show nothing."""
    inner = (warning.caveat for warning in warnings if isinstance(warning, InSomeRuns))
    too_few = (caveat for caveat in inner if isinstance(caveat, TooFewPermutations))
    return any(caveat.test == row["test"] and (row["group_1"] or not caveat.pairs_only) for caveat in too_few)


def _judged(rejections: list[Row]) -> list[Row]:
    """MICOM and the distances have several families, so at least one rejection among them has no level."""
    rows = [row for row in rejections if row["kind"] or row["test"] not in ("micom", "distance")]
    verdicts = [row for row in rows if row["rate_none"] is not None]
    return rows + [
        row | {"kind": VERDICT, "rate": row["rate_none"], "rate_adjusted": row["rate_none"]} for row in verdicts
    ]


def _false_alarms(rows: list[Row], alpha: float) -> tuple[FalseAlarms, ...]:
    found = []
    for key, nulls in grouped(select(rows, groups_differ=False), "test", "kind", "distribution", "size").items():
        rates = [(row["rate" if row["kind"] else "rate_adjusted"], row["runs"]) for row in nulls]
        chance = min(scipy.special.bdtrc(round(rate * runs) - 1, runs, alpha) for rate, runs in rates)
        test, kind, distribution, size = key
        found.append(FalseAlarms(test, kind, distribution, size, max(rates)[0], bool(chance < BEYOND_CHANCE)))
    return tuple(found)


def _holds_level(row: Row, liberal: list[FalseAlarms], adjust: str) -> bool:
    if not TESTS[row["test"]].holds_level or (row["kind"] is None and adjust == "none"):
        return False
    kinds = {
        f.kind for f in liberal if (f.test, f.distribution, f.size) == (row["test"], row["distribution"], row["size"])
    }
    return row["kind"] not in kinds if row["kind"] else not kinds


def _power(cells: list[Row], sound: list[Row], *, headline: bool) -> Power:
    enough = [row for row in sound if row["rate_adjusted"] >= ENOUGH_POWER]
    highest = max(sound or cells, key=lambda row: row["rate_adjusted"])
    row = min(enough, key=lambda row: mean_size(row["size"]), default=highest)
    return Power(
        scenario=row["scenario"],
        distribution=row["distribution"],
        test=row["test"],
        kind=row["kind"],
        parameter=row["parameter"],
        pair=(row["group_1"], row["group_2"]) if row["group_1"] else None,
        headline=headline,
        holds_level=bool(sound),
        size=row["size"] if enough else None,
        rate=row["rate_adjusted"],
        runs=row["runs"],
    )
