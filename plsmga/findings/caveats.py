"""What could mislead a reader of the results: one type for each warning or note."""

import re
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from typing import Any, dataclass_transform

from plsmga.data.controls import RareCategory
from plsmga.runner.failures import Cause

Names = tuple[str, ...]


@dataclass_transform(frozen_default=True)
@dataclass(frozen=True)
class Caveat:
    """Each subclass is a frozen dataclass, known in run.json by its name in snake case."""

    def __init_subclass__(cls) -> None:
        _TYPES[_type_name(cls)] = dataclass(frozen=True)(cls)


_TYPES: dict[str, type[Caveat]] = {}


def _type_name(cls: type) -> str:
    return re.sub(r"(?<!^)(?=[A-Z])", "_", cls.__name__).lower()


def to_record(caveat: Caveat) -> dict[str, Any]:
    nested = {name: to_record(value) for name, value in vars(caveat).items() if isinstance(value, Caveat)}
    return {"type": _type_name(type(caveat)), **asdict(caveat), **nested}


def from_record(record: dict[str, Any]) -> Caveat:
    """For caveats whose fields are plain values."""
    return _TYPES[record["type"]](**{name: value for name, value in record.items() if name != "type"})


@dataclass(frozen=True)
class Estimate:
    group: str
    kind: str
    parameter: str


@dataclass(frozen=True)
class Compared:
    kind: str
    parameter: str
    pair: tuple[str, str]


@dataclass(frozen=True)
class Flips:
    construct: str
    procedure: str
    group: str
    mirrored: int
    used: int


@dataclass(frozen=True)
class Loss:
    procedure: str
    groups: Names
    share: float
    causes: tuple[Cause, ...]


# Of the data.


class DataNote(Caveat):
    """What the reader of a file had to guess or skip."""

    note: str
    affects_all_results: bool = False  # as values that may be no answers do


class RowsLost(Caveat):
    group: str
    lost: int
    read: int
    unanswered: int = 0  # of the lost rows, those without any answer
    also_in: Names = ()  # groups that lose a smaller share
    can_impute: bool = True


@dataclass(frozen=True)
class RowsOfGroup:
    group: str
    count: int
    of: int
    first: tuple[int, ...]  # their places in the file


class Straightliners(Caveat):
    rows: tuple[RowsOfGroup, ...]
    beyond_chance: bool


class DuplicateRows(Caveat):
    rows: tuple[RowsOfGroup, ...]
    beyond_chance: bool
    id_column: str | None = None  # whose values repeat with them


class RepeatedRespondents(Caveat):
    """Ids repeat within groups, and the spec does not name their column."""

    column: str
    groups: Names
    repeats: int


class RareCategories(Caveat):
    """Of one control."""

    categories: tuple[RareCategory, ...]


class SameRespondents(Caveat):
    column: str
    pair: tuple[str, str]
    shared: int


class FewUnits(Caveat):
    """Or a small effective size."""

    groups: Names
    least: int


class UnlikeParts(Caveat):
    pair: Names


class FilledGaps(Caveat):
    group: str
    method: str
    share: float  # of the cells of the first of the `constructs`
    constructs: Names = ()  # or controls, the most affected first
    also_in: Names = ()
    can_impute: bool = True


# Of the fits and the spec.


class MirroredGroups(Caveat):
    construct: str
    groups: Names
    opposed_items: Names = ()


class OpposedItems(Caveat):
    construct: str
    items: Names
    others: Names
    negative_in: Names
    positive_in: Names


class InadmissibleSolution(Caveat):
    group: str
    loadings: tuple[tuple[str, float], ...]  # those above 1
    impossible_correlations: bool
    also_in: Names = ()


class WeakConstruct(Caveat):
    construct: str
    groups: Names
    cronbach_alpha: float | None = None  # the lowest in these groups, for Mode A


class ShortIntervals(Caveat):
    group: str
    formative: Names
    skewed: Names


class BiasedWholes(Caveat):
    wholes: Names
    groups: Names


class SkippedTests(Caveat):
    tests: Names
    reason: str


class LiberalTest(Caveat):
    test: str


class HighAlpha(Caveat):
    alpha: float


class RiskySetting(Caveat):
    key: str


class UncheckedRatios(Caveat):
    effects: Names


class UnusedMargin(Caveat):
    margin: float


class UnequalSizes(Caveat):
    large: str
    large_rows: int
    small: str
    small_rows: int
    tests: Names
    has_robust_test: bool


class PermutedMeasurement(Caveat):
    tests: Names
    kinds: Names


class LargeBlocks(Caveat):
    constructs: Names


# Of the resamples.


class MirroredResamples(Caveat):
    worst: tuple[Flips, ...]


class UnstablePooling(Caveat):
    constructs: Names


class FailedResamples(Caveat):
    losses: tuple[Loss, ...]


class IncompleteJackknife(Caveat):
    group: str
    causes: tuple[Cause, ...]
    usable: bool


class HeavyTails(Caveat):
    estimates: tuple[Estimate, ...]


class BiasedR2(Caveat):
    biases: tuple[tuple[Estimate, float], ...]
    methods: Names
    has_jackknife_interval: bool


class LimitsAtEdge(Caveat):
    method: str
    estimates: tuple[Estimate, ...]


class Untestable(Caveat):
    table: str
    rows: tuple[Names, ...]  # the key cells of each


class EmptyIntervals(Caveat):
    intervals: tuple[tuple[str, Estimate], ...]  # each with its method


class EmptyBenchmark(Caveat):
    indicators: tuple[tuple[str, str], ...]  # each with its group


class UndefinedFit(Caveat):
    groups: Names


class FitOfUncorrectedFactors(Caveat):
    constructs: Names
    can_use_plsc: bool


class NarrowBootstrapResults(Caveat):
    comparisons: tuple[Compared, ...]


class NarrowJackknifeResults(Caveat):
    comparisons: tuple[Compared, ...]


class UnconfirmedMicom(Caveat):
    constructs: Names


class Unadjusted(Caveat):
    comparisons: int
    family_wise_error: float


class TooFewPermutations(Caveat):
    test: str
    permutations: int
    needed: int
    alpha: float
    pairs_only: bool = False  # the test of all groups is a family of its own, and could reject


# Of a simulation.


class MirroredInRun(Caveat):
    construct: str


class NoDecision(Caveat):
    test: str


class NoVerdict(Caveat):
    """Of MICOM."""


class InSomeRuns(Caveat):
    caveat: Caveat
    runs: int
    of: int


class FailedRuns(Caveat):
    cell: Names
    runs: int
    of: int
    example: str


# From the most serious down. Any other comes last: it limits what can be said, but makes nothing wrong.
_BY_SERIOUSNESS: list[tuple[type[Caveat], ...]] = [
    # The numbers may not be the answers, or no test valid.
    (DataNote, SameRespondents, DuplicateRows, RepeatedRespondents, Straightliners),
    (MirroredGroups, OpposedItems, InadmissibleSolution, HighAlpha, FilledGaps),  # estimates or all tests mislead
    (LiberalTest, RiskySetting, PermutedMeasurement, TooFewPermutations, UnconfirmedMicom, FitOfUncorrectedFactors),
    # Some results may mislead.
    (FewUnits, UnlikeParts, WeakConstruct, HeavyTails, MirroredResamples, UnequalSizes, Unadjusted, UncheckedRatios),
    (
        RareCategories,
        RowsLost,
        UnstablePooling,
        FailedResamples,
        IncompleteJackknife,
        NarrowJackknifeResults,
        NarrowBootstrapResults,
    ),
    (BiasedWholes, BiasedR2, ShortIntervals, LimitsAtEdge),
]


def affects_all_results(caveat: Caveat) -> bool:
    """Whether a warning must be read before any finding."""
    if isinstance(caveat, DataNote):
        return caveat.affects_all_results
    return isinstance(caveat, SameRespondents | DuplicateRows | RepeatedRespondents | Straightliners | HighAlpha)


def most_serious_first(caveats: Iterable[Caveat]) -> tuple[Caveat, ...]:
    def rank(caveat: Caveat) -> tuple[bool, int]:
        ranks = (k for k, types in enumerate(_BY_SERIOUSNESS) if isinstance(caveat, types))
        return not affects_all_results(caveat), next(ranks, len(_BY_SERIOUSNESS))

    return tuple(sorted(caveats, key=rank))
