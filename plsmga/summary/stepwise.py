"""The order of tests that Klesel et al. (2019) propose: invariance, all groups, pairs, and then single effects."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

from plsmga.analyses.distances.findings import ModelTest
from plsmga.analyses.invariance.findings import Invariance
from plsmga.document.text import in_words
from plsmga.document.words import pair_name
from plsmga.tables import Pair, grouped

_STOPS = {1: "at invariance", 2: "at the test over all indicators", 3: "at the pair's test over all indicators"}


@dataclass(frozen=True)
class StepsReached:
    """How far that order gets for one pair of groups."""

    pair: Pair
    stops_at: int | None
    undecided: tuple[int, ...]  # the steps before the stop that decided nothing


def find_steps_reached(
    pairs: list[Pair], invariance: tuple[Invariance, ...], models: tuple[ModelTest, ...], compared: set[Pair]
) -> tuple[StepsReached, ...]:
    """`compared` are the pairs in which some single effect was decided."""
    differ = {test.pair: test.differ for test in models}
    reached = []
    for pair in pairs:
        # By step: True to go on, False to stop, None without a decision. With two groups, step 3 is step 2.
        steps = {1: _comparable([result for result in invariance if result.pair == pair])}
        steps |= {2: differ.get(None), 3: differ.get(pair)} if len(pairs) > 1 else {2: differ.get(pair)}
        steps[4] = pair in compared or None
        stop = next((step for step, go_on in steps.items() if go_on is False), None)
        undecided = tuple(step for step, go_on in steps.items() if go_on is None and (stop is None or step < stop))
        reached.append(StepsReached(pair, stop, undecided))
    return tuple(reached)


def _comparable(constructs: list[Invariance]) -> bool | None:
    if any(result.mirrored or result.verdict == "none" for result in constructs):
        return False
    return True if constructs and all(result.verdict for result in constructs) else None


def stop_sentences(adjust: str, reached: Sequence[StepsReached], differing: Collection[Pair]) -> Iterator[str]:
    """If single effects differ in some pairs, only their stops are named, since the others withhold nothing."""
    stopped = grouped((r for r in reached if r.pair in differing or not differing), lambda r: r.stops_at)
    places = []
    for step in filter(stopped.__contains__, _STOPS):
        pairs = in_words((pair_name(r.pair) for r in stopped[step]), 3)
        places.append(_STOPS[step] + (f" for {pairs}" if len(stopped[step]) < len(reached) else ""))
    consequence = ""
    if differing and adjust == "none":
        consequence = "; without an adjustment, read the differences as exploratory"
    elif differing and 1 in stopped:
        consequence = "; the adjusted tests of effects among the comparable constructs remain valid"
    elif differing:
        consequence = "; the adjusted tests of single effects are valid without it"
    if places:
        yield f"Klesel et al.'s order of tests would stop {in_words(places)}{consequence}."
