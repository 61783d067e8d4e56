"""Which constructs are comparable between which groups, and which comparisons that affects."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

from plsmga.analyses.group_tests.doubts import Doubt, SourcesOfDoubt
from plsmga.analyses.group_tests.rows import ParameterTestRow
from plsmga.analyses.interface import Plan, Run
from plsmga.analyses.invariance.compute import InvarianceRow, Verdict
from plsmga.data.dataset import Dataset
from plsmga.document.caveat import Caveat, Seriousness
from plsmga.document.words import groups_name
from plsmga.errors import listing
from plsmga.resampling.groups import share_clusters
from plsmga.tables import Names, Pair, grouped

# MICOM is liberal if the clusters that two groups share have this many times more rows in one of them.
UNLIKE_CLUSTER_SIZES = 3


@dataclass(frozen=True)
class Invariance:
    """MICOM's result for one construct in one pair of groups."""

    construct: str
    pair: Pair
    verdict: Verdict | None
    mirrored: bool
    unconfirmed: bool  # the published step 2 rejects, but the jackknife does not, or c is within the margin
    doubts: tuple[Doubt, ...]
    c: float | None = None
    # `mean` or `variance` with the higher group, where they differ after an adjustment over all constructs.
    higher: tuple[tuple[str, str], ...] = ()


def find_invariance(rows: Iterable[InvarianceRow], sources: SourcesOfDoubt) -> tuple[Invariance, ...]:
    found = []
    for step_2, *step_3 in grouped(rows, lambda row: (row.construct, row.pair)).values():
        name, pair, verdict = step_2.construct, step_2.pair, step_2.verdict
        unconfirmed = bool(step_2.significant) and verdict in ("full", "partial")
        differing = (row for row in step_3 if row.rejects_over_all_constructs(sources.alpha))
        higher = tuple((row.measure, row.group_1 if (row.statistic or 0) > 0 else row.group_2) for row in differing)
        doubts = sources.about_constructs((name,), pair)
        found.append(Invariance(name, pair, verdict, step_2.mirrored, unconfirmed, doubts, step_2.statistic, higher))
    return tuple(found)


class NonInvariance:
    """The constructs with the verdict none, and the tests of parameters that they make meaningless."""

    def __init__(self, rows: Iterable[InvarianceRow], constructs_of: Mapping[tuple[str, str], Names]) -> None:
        self._constructs_of = constructs_of
        self._rejected = {(row.construct, pair) for row in rows if row.verdict == "none" for pair in (row.pair, None)}

    def among(self, constructs: Iterable[str], pair: Pair | None) -> Names:
        """Those of the constructs that are not invariant in this pair, or for None in any pair."""
        return tuple(name for name in constructs if (name, pair) in self._rejected)

    def of(self, row: ParameterTestRow) -> Names:
        """Loadings and weights stay comparable, since they show in what the measurement differs."""
        return () if row.kind in ("loading", "weight") else self.among(self._constructs_of[row.subject], row.pair)

    def affects(self, rows: Iterable[ParameterTestRow]) -> bool:
        return any(map(self.of, rows))


def non_invariance(run: Run) -> NonInvariance:
    return NonInvariance(run.tables[InvarianceRow], run.study.constructs_of)


class UnlikeParts(Caveat, seriousness=Seriousness.ESTIMATES_UNSTABLE, topic="invariance", is_note=True):
    """The clusters that two groups share have far more rows in one of them."""

    pair: Names

    def message(self) -> str:
        return (
            f"The clusters that {groups_name(self.pair)} share have far more rows in one than in the other. MICOM's"
            " permutations then reject somewhat too often, so distrust a narrow rejection."
        )


class UnconfirmedMicom(Caveat, seriousness=Seriousness.A_TEST_MISLEADS):
    constructs: Names

    def message(self) -> str:
        return (
            f"MICOM's published step 2 rejects the composition of {listing(self.constructs)}, but it often does so when"
            " only the groups' means or paths differ. Set micom.confirm: true before you drop the comparison."
        )


def unlike_cluster_sizes(plan: Plan, dataset: Dataset) -> Iterator[Caveat]:
    for pair in filter(share_clusters, plan.study.pairs) if "micom" in plan.tests else ():
        fewer, more = sorted(group.n / group.clusters for group in pair)
        if more > UNLIKE_CLUSTER_SIZES * fewer:
            yield UnlikeParts((pair[0].name, pair[1].name))


def unconfirmed_rejections(run: Run) -> Iterator[Caveat]:
    rejected = tuple(dict.fromkeys(row.construct for row in run.tables[InvarianceRow] if row.verdict == "none"))
    if rejected and not run.study.spec.micom.confirm:
        yield UnconfirmedMicom(rejected)
