"""The tests of whole models and across all groups in words, and where Klesel et al.'s order would stop."""

from collections.abc import Iterator

from plsmga.findings.analysis import Findings
from plsmga.findings.effects import Omnibus
from plsmga.findings.procedure import ModelTest
from plsmga.report.text import in_words, p_phrase
from plsmga.report.words import pair_name, parameter_name
from plsmga.spec.schema import Spec

_STOPS = {1: "at invariance", 2: "at the test over all indicators", 3: "at the pair's test over all indicators"}


def whole_models(spec: Spec, findings: Findings, otherwise: str) -> Iterator[str]:
    """`otherwise` says why there is no distance test."""
    tests = {"over all indicators": findings.models, "in the structural model": findings.structural_models}
    pairs = len(findings.courses)
    results = [f"{scope}, {_result(own, pairs)}" for scope, own in tests.items() if own]
    yield from (f"{text[0].upper()}{text[1:]}." for text in results)
    if not results:
        yield otherwise
    elif findings.beyond_distances:
        yield "These tests leave out interaction terms and controls."
    yield from _omnibus(findings.omnibus)
    rejects = any(test.differ for own in tests.values() for test in own) or (
        findings.omnibus is not None and bool(findings.omnibus.differing)
    )
    if rejects and not (findings.effects and any(found.robust for found in findings.effects.comparisons)):
        yield "Unequal variances or reliability can make such tests reject too."
    yield from _stops(spec, findings)


def _result(tests: tuple[ModelTest, ...], pairs: int) -> str:
    usable = [test for test in tests if not test.mirrored]
    if not usable:
        return "a sign flip spoils the test"
    distance, parts = f"{'Euclidean' if tests[0].distance == 'euclidean' else 'geodesic'} distance", []
    overall = next((test for test in usable if test.pair is None or pairs == 1), None)
    if overall:
        verdict = "the groups differ" if overall.differ else "no difference was found"
        parts.append(f"{verdict} ({distance}, {p_phrase(overall.p_adjusted)})")
    of_pairs = [test for test in usable if test is not overall]
    differing = [f"{pair_name(test.pair)} ({p_phrase(test.p_adjusted)})" for test in of_pairs if test.differ]
    if differing:
        parts.append(f"of the pairs, {in_words(differing, 6)} differ{'s' * (len(differing) == 1)}")
    elif of_pairs:
        parts.append("no pair was found to differ")
    elif pairs > 1:
        parts.append("the pairs could not be decided")
    return "; ".join(parts)


def _omnibus(found: Omnibus | None) -> Iterator[str]:
    if found is None:
        return
    if found.differing:
        names = in_words((parameter_name(*name) for name in found.differing), 6)
        yield f"Across all groups, the omnibus test finds differences in {names}."
    elif found.judged:
        yield "Across all groups, the omnibus test finds no difference."
    if left_out := found.spoiled + found.not_invariant + found.undecided:
        yield f"The omnibus test could not judge {left_out} parameter(s)."


def _stops(spec: Spec, findings: Findings) -> Iterator[str]:
    """Only for pairs in which something differs, as elsewhere the stop withholds nothing."""
    differing = {found.pair for found in findings.effects.comparisons if found.differs} if findings.effects else set()
    stopped: dict[int, list[str]] = {}
    for course in findings.courses:
        if course.stops_at and (course.pair in differing or not differing):
            stopped.setdefault(course.stops_at, []).append(pair_name(course.pair))
    if not stopped:
        return
    places = (
        _STOPS[step] + (f" for {in_words(pairs, 3)}" if len(pairs) < len(findings.courses) else "")
        for step, pairs in sorted(stopped.items())
    )
    consequence = ""
    if differing and spec.adjust == "none":
        consequence = "; without an adjustment, read the differences as exploratory"
    elif differing:
        consequence = "; the adjusted tests of single effects are valid without it"
    yield f"Klesel et al.'s order of tests would stop {in_words(places)}{consequence}."
