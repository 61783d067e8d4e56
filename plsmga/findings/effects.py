"""Single parameters: which differ, which are equivalent, and how large a difference cannot be ruled out."""

from collections import Counter
from dataclasses import dataclass, replace

from plsmga.findings.caveats import Names
from plsmga.findings.doubts import Doubt, Grounds, doubts_about
from plsmga.findings.procedure import Pair, pair_of
from plsmga.findings.sensitivity import SensitivityCheck, find_checks
from plsmga.tables import COMPARISON, Row, Tables, grouped, is_decided, select

# Weights that are left to chance seldom bring an adjusted p this many times below alpha.
BEYOND_WEAK_WEIGHTS = 50
# Without the jackknife test, the first of those with the most decisions leads; the confidence set only alone.
_PREFERENCE = ["permutation", "studentized", "welch", "parametric", "henseler", "moderation"]


@dataclass(frozen=True)
class Comparison:
    """One parameter in one pair of groups, as the lead test sees it."""

    kind: str
    parameter: str
    pair: Pair
    estimates: tuple[float, float]  # of each group's own fit
    pooled_slopes: tuple[float, float] | None  # what the moderation approach compares instead
    significant: bool | None  # None if the lead test decided nothing
    p_adjusted: float | None
    limits: tuple[float, float] | None  # of the difference
    conclusion: str | None
    found_by: tuple[str, ...]
    tested_by: tuple[str, ...]
    doubts: tuple[Doubt, ...]
    robust: bool | None = None  # None unless it is significant and has sensitivity checks
    checks: tuple[SensitivityCheck, ...] = ()  # of a significant difference
    not_invariant: Names = ()  # its constructs that are not comparable in this pair

    @property
    def differs(self) -> bool:
        return bool(self.significant) and not self.not_invariant

    @property
    def size(self) -> float:
        first, second = self.pooled_slopes or self.estimates
        return abs(first - second)


@dataclass(frozen=True)
class Bound:
    """Of one kind's comparisons that are neither significant nor equivalent, the limit that lies farthest from 0."""

    size: float
    comparison: Comparison


@dataclass(frozen=True)
class Effects:
    lead: str
    comparisons: tuple[Comparison, ...]  # without those that a mirrored construct spoils
    disputed: tuple[Comparison, ...]  # only other tests find these
    bounds: tuple[Bound, ...]
    spoiled: int
    undecided: int


@dataclass(frozen=True)
class Omnibus:
    differing: tuple[tuple[str, str], ...]  # (kind, parameter)
    judged: int
    spoiled: int
    undecided: int
    not_invariant: int = 0


def find_effects(tables: Tables, grounds: Grounds) -> Effects | None:
    """None if no test decided anything."""
    rows = [*tables.get("differences", []), *tables.get("comparisons", [])]
    decisions = Counter(row["test"] for row in rows if is_decided(row))
    if not decisions:
        return None
    lead = _lead_test(decisions, list(grounds.sizes.values()))
    estimates = {(row["group"], row["kind"], row["parameter"]): row["estimate"] for row in tables["estimates"]}
    usable = [row for row in rows if is_decided(row) and not row["mirrored"]]
    checks, rejected, found = grouped(tables.get("sensitivity", []), *COMPARISON), _rejected(tables), []
    for key, tests in grouped(usable, *COMPARISON).items():
        kind, parameter, first, second = key
        one = _comparison(tests, lead, (estimates[first, kind, parameter], estimates[second, kind, parameter]), grounds)
        own_checks = find_checks(checks[key]) if one.robust is not None else ()
        not_invariant = _not_invariant(tests[0], rejected, grounds)
        doubts = one.doubts + (() if not_invariant else _other_predictors(one, rejected.get(one.pair, set()), grounds))
        found.append(replace(one, checks=own_checks, not_invariant=not_invariant, doubts=doubts))
    comparisons = tuple(found)
    # The confidence set approach is unadjusted and liberal, so alone it is no news.
    disputed = tuple(
        c for c in comparisons if not (c.significant or c.not_invariant) and set(c.found_by) - {"confidence_set"}
    )
    return Effects(lead, comparisons, disputed, _bounds(comparisons), *_left_out(select(rows, test=lead)))


def _rejected(tables: Tables) -> dict[Pair, set[str]]:
    """By pair, the constructs with MICOM's verdict of none."""
    rows = grouped(select(tables.get("invariance", []), verdict="none"), "group_1", "group_2")
    return {pair: {row["construct"] for row in own} for pair, own in rows.items()}


def _not_invariant(row: Row, rejected: dict[Pair, set[str]], grounds: Grounds) -> Names:
    """Loadings and weights stay comparable, as they show in what the measurement differs."""
    if row["kind"] in ("loading", "weight"):
        return ()
    constructs = rejected.get(pair_of(row), set()) if "group_1" in row else set().union(*rejected.values())
    return tuple(name for name in grounds.rests_on[row["kind"], row["parameter"]] if name in constructs)


def _other_predictors(found: Comparison, rejected: set[str], grounds: Grounds) -> tuple[Doubt, ...]:
    """A path takes up what a correlated predictor of the same outcome fails to measure in one group."""
    others = grounds.predictors.get((found.kind, found.parameter), ())
    return tuple(Doubt("other_predictor", name) for name in others if name in rejected)


def find_omnibus(tables: Tables, grounds: Grounds) -> Omnibus | None:
    """The OTG has no part in it, as it rejects almost always."""
    rows = select(tables.get("omnibus", []), test="omnibus")
    if not any(map(is_decided, rows)):
        return None
    rejected, usable = _rejected(tables), [row for row in rows if is_decided(row) and not row["mirrored"]]
    judged = [row for row in usable if not _not_invariant(row, rejected, grounds)]
    differing = tuple((row["kind"], row["parameter"]) for row in judged if row["significant"])
    return Omnibus(differing, len(judged), *_left_out(rows), len(usable) - len(judged))


def _lead_test(decisions: Counter[str], sizes: list[int]) -> str:
    if decisions["jackknife"]:
        return "jackknife"
    preference = ["studentized", "welch", *_PREFERENCE] if max(sizes) > 2 * min(sizes) else _PREFERENCE
    lead = max(preference, key=decisions.__getitem__)
    return lead if decisions[lead] else "confidence_set"


def _comparison(tests: list[Row], lead: str, estimates: tuple[float, float], grounds: Grounds) -> Comparison:
    row = next((row for row in tests if row["test"] == lead), {})
    return Comparison(
        kind=tests[0]["kind"],
        parameter=tests[0]["parameter"],
        pair=pair_of(tests[0]),
        estimates=estimates,
        pooled_slopes=(row["estimate_1"], row["estimate_2"]) if row.get("test") == "moderation" else None,
        significant=row.get("significant"),
        p_adjusted=row.get("p_adjusted"),
        limits=(row["lower"], row["upper"]) if "lower" in row else None,
        conclusion=row.get("conclusion"),
        found_by=tuple(test["test"] for test in tests if test["significant"]),
        tested_by=tuple(test["test"] for test in tests),
        doubts=_doubts(grounds, row) if row else (),
        robust=row.get("robust"),
    )


def _doubts(grounds: Grounds, row: Row) -> tuple[Doubt, ...]:
    """Unstable weights raise no doubt about a difference that is very clear, or was checked with equal weights."""
    settled = row.get("robust") is not None or row.get("p_adjusted", 1) <= grounds.alpha / BEYOND_WEAK_WEIGHTS
    return tuple(d for d in doubts_about(grounds, row) if not (settled and d.reason == "weak_construct"))


def _bounds(comparisons: tuple[Comparison, ...]) -> tuple[Bound, ...]:
    """One per kind, as kinds have scales of their own."""
    by_kind: dict[str, list[Bound]] = {}
    for found in comparisons:
        if found.limits and not (found.significant or found.not_invariant) and found.conclusion != "equivalent":
            by_kind.setdefault(found.kind, []).append(Bound(max(map(abs, found.limits)), found))
    return tuple(max(bounds, key=lambda bound: bound.size) for bounds in by_kind.values())


def _left_out(rows: list[Row]) -> tuple[int, int]:
    """How many a mirrored construct spoils, and how many have no decision."""
    decided = list(filter(is_decided, rows))
    return sum(row["mirrored"] for row in decided), len(rows) - len(decided)
