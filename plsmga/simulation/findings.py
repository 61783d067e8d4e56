"""What a simulation's rejection rates show: which tests hold their level, and what power those have."""

from dataclasses import dataclass, replace
from operator import attrgetter

import scipy

from plsmga.analyses.group_tests.findings import TooFewPermutations
from plsmga.analyses.registry import TESTS
from plsmga.document.caveat import Caveat
from plsmga.simulation.caveats import InSomeRuns
from plsmga.simulation.rows import RejectionRow
from plsmga.tables import Names, Pair, grouped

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
    """The power of one test for one real difference, over the sizes that were tried."""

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
class HypothesisPower:
    """What the sizes that were tried show of one hypothesis. Each tuple holds sizes, the smallest first."""

    scenario: str
    distribution: str
    name: str
    size: str | None  # the smallest with enough power
    powered: Names  # at which it is true and its test holds its level, so that its rate is power
    close: Names  # of those, the ones within two Monte Carlo errors of enough
    short_though_larger: Names  # of those, the ones that fall short with at least as many rows as `size`
    not_true: Names
    too_high: Names  # of those, the ones with more false alarms than chance allows
    liberal: Names  # at which it is true, but has far too many false alarms in another scenario
    true_only_as_estimated: Names  # at which it holds of what the estimator reaches, but not of the spec's paths


@dataclass(frozen=True)
class SimulationFindings:
    false_alarms: tuple[FalseAlarms, ...]
    power: tuple[Power, ...]
    warnings: tuple[Caveat, ...]
    hypotheses: tuple[HypothesisPower, ...] = ()


def read_rates(
    rejections: list[RejectionRow], alpha: float, adjust: str, warnings: tuple[Caveat, ...]
) -> SimulationFindings:
    rows = _judged([row for row in rejections if not _is_powerless(row, warnings)])
    powerless = _judged([row for row in rejections if _is_powerless(row, warnings)])
    false_alarms = _false_alarms(rows, alpha) + tuple(a for a in _false_alarms(powerless, alpha) if a.too_high)
    liberal = [alarms for alarms in false_alarms if alarms.too_high and alarms.rate > TOLERABLE_LEVEL * alpha]
    but_size = attrgetter("scenario", "distribution", "test", "kind", "parameter", "group_1", "group_2")
    headlines = set(map(but_size, headline_rows(rejections)))
    power = [
        _power(cells, [row for row in cells if _holds_level(row, liberal, adjust)], headline=key in headlines)
        for key, cells in grouped((row for row in rows if row.groups_differ), but_size).items()
    ]
    return SimulationFindings(false_alarms, tuple(power), warnings)


def headline_rows(rejections: list[RejectionRow]) -> list[RejectionRow]:
    """One rate per test: the whole model's for a distance, else that of at least one rejection."""
    rows = []
    for of_cell in grouped(rejections, lambda row: (row.scenario, row.distribution, row.size)).values():
        distances = [row for row in of_cell if (row.test, row.kind) == ("distance", "indicator")]
        rows += [row for row in distances if row.group_1 is None] or distances
        rows += [row for row in of_cell if row.kind is None and row.test != "distance"]
    return rows


def mean_size(size: str) -> float:
    """The mean rows per group of a size such as 65/115/170."""
    sizes = size.split("/")
    return sum(map(int, sizes)) / len(sizes)


def is_too_high(rate: float, runs: int, alpha: float) -> bool:
    return bool(scipy.special.bdtrc(round(rate * runs) - 1, runs, alpha) < BEYOND_CHANCE)


def _is_powerless(row: RejectionRow, warnings: tuple[Caveat, ...]) -> bool:
    """A test that could not have rejected after adjustment has no power, and its low rates show nothing."""
    inner = (warning.caveat for warning in warnings if isinstance(warning, InSomeRuns))
    too_few = (caveat for caveat in inner if isinstance(caveat, TooFewPermutations))
    return any(caveat.test == row.test and (row.group_1 or not caveat.pairs_only) for caveat in too_few)


def _judged(rejections: list[RejectionRow]) -> list[RejectionRow]:
    """The rates that have a level to hold. At least one rejection among several families, as MICOM has, has none."""
    rows = [row for row in rejections if row.kind or row.test not in ("micom", "distance")]
    verdicts = ((row, row.rate_none) for row in rows if row.rate_none is not None)
    return rows + [replace(row, kind=VERDICT, rate=rate, rate_adjusted=rate) for row, rate in verdicts]


def _false_alarms(rows: list[RejectionRow], alpha: float) -> tuple[FalseAlarms, ...]:
    alarms = []
    by_test = grouped((r for r in rows if not r.groups_differ), lambda r: (r.test, r.kind, r.distribution, r.size))
    for key, nulls in by_test.items():
        rates = [(row.rate if row.kind else row.rate_adjusted, row.runs) for row in nulls]
        too_high = any(is_too_high(rate, runs, alpha) for rate, runs in rates)
        test, kind, distribution, size = key
        alarms.append(FalseAlarms(test, kind, distribution, size, max(rates)[0], too_high))
    return tuple(alarms)


def _holds_level(row: RejectionRow, liberal: list[FalseAlarms], adjust: str) -> bool:
    if not TESTS[row.test].holds_level or (row.kind is None and adjust == "none"):
        return False
    kinds = {f.kind for f in liberal if (f.test, f.distribution, f.size) == (row.test, row.distribution, row.size)}
    return row.kind not in kinds if row.kind else not kinds


def _power(cells: list[RejectionRow], sound: list[RejectionRow], *, headline: bool) -> Power:
    enough = [row for row in sound if row.rate_adjusted >= ENOUGH_POWER]
    highest = max(sound or cells, key=lambda row: row.rate_adjusted)
    row = min(enough, key=lambda row: mean_size(row.size), default=highest)
    pair = (row.group_1, row.group_2) if row.group_1 and row.group_2 else None
    what, size = (row.scenario, row.distribution, row.test, row.kind, row.parameter, pair), row.size if enough else None
    return Power(*what, headline=headline, holds_level=bool(sound), size=size, rate=row.rate_adjusted, runs=row.runs)
