"""The findings in words, in Klesel et al.'s order: invariance, all groups, pairs, single effects."""

from collections.abc import Iterable, Iterator

from plsmga.data.dataset import ALL
from plsmga.errors import listing
from plsmga.findings.analysis import Findings
from plsmga.findings.doubts import Doubt
from plsmga.findings.effects import Comparison, Effects, Omnibus
from plsmga.findings.procedure import Invariance
from plsmga.report.text import confidence, in_words, number, p_phrase
from plsmga.report.words import KIND_NAMES, pair_name, parameter_name, subject_name
from plsmga.spec.schema import Spec
from plsmga.tables import TEST_TABLES, Tables, select

_IMPUTED = " The imputed values move every result with the seed too, which these errors leave out; try other seeds."
_STOPS = {1: "without invariance", 2: "with no overall difference", 3: "with no difference in the pair"}


def summarize(spec: Spec, findings: Findings, tables: Tables) -> list[tuple[str, str]]:
    """Of the comparison of groups."""
    if not tables.keys() & TEST_TABLES:
        return [("Groups", " ".join(_no_comparison(spec, findings, tables)))]

    def lacking(test: str, *own_tables: str) -> str:
        ran = tables.keys() & own_tables
        if ran or test in spec.test_names:
            return f"{'No decision was possible' if ran else 'Not tested'}; see the warnings."
        return f"Not tested; add {test} to tests."

    no_distance = lacking("distance", "distances")
    effects = " ".join(_effects(spec, findings.effects, findings)) if findings.effects else ""
    return [
        ("1. Invariance", " ".join(_invariance(findings.invariance)) or lacking("micom", "invariance")),
        ("2. All groups", " ".join([_all_groups(findings) or no_distance, *_omnibus(findings.omnibus)])),
        ("3. Pairs", " ".join(_pairs(findings)) or no_distance),
        ("4. Single effects", effects or lacking("jackknife", "differences", "comparisons")),
        ("Procedure", " ".join(_procedure(findings))),
        ("Close calls", _close_calls(findings) + (_IMPUTED if findings.imputed else "")),
    ]


def _no_comparison(spec: Spec, findings: Findings, tables: Tables) -> Iterator[str]:
    yield "No groups were compared."
    if not findings.courses:
        yield "To compare some, name their column in data.group."
    paths = [
        row
        for row in select(tables["estimates"], kind="path")
        if not (findings.courses and spec.pooled and row["group"] == ALL)
    ]
    if p := [row["p"] for row in paths if row["p"] is not None]:
        yield f"{sum(value <= spec.alpha for value in p)} of {len(p)} path estimates have p <= {spec.alpha:g}."


def _doubts(doubts: Iterable[Doubt]) -> list[str]:
    words = {
        "weak_construct": "doubtful, as the weights of {0.construct} may be left to chance in {0.group}",
        "heavy_tails": "doubtful, as its draws are heavy-tailed in {0.group}",
        "narrow": "narrowly",
    }
    return [words[doubt.reason].format(doubt) for doubt in doubts]


def _constructs(found: Iterable[Invariance], *, doubted: bool = False) -> str:
    pairs: dict[str, list[str]] = {}
    for one in found:
        pairs.setdefault(one.construct, []).append("; ".join([pair_name(one.pair), *_doubts(one.doubts)[:doubted]]))
    return in_words(f"{name} ({listing(own, 6)})" for name, own in pairs.items())


def _invariance(found: tuple[Invariance, ...]) -> Iterator[str]:
    if not any(one.verdict or one.mirrored for one in found):
        return
    if mirrored := [one for one in found if one.mirrored]:
        yield f"Mirrored, so not comparable until the signs are mended: {_constructs(mirrored)}."
    for verdict, words in (
        ("none", "Not invariant, so not comparable"),
        ("partial", "Partial invariance (paths can be compared, but means or variances differ)"),
        (None, "Undecided"),
    ):
        if own := [one for one in found if one.verdict == verdict and not one.mirrored]:
            yield f"{words}: {_constructs(own, doubted=verdict == 'none')}."
    if all(one.verdict == "full" for one in found):
        yield "Full invariance: no construct was shown to differ in composition, mean or variance."
    elif any(one.verdict == "full" for one in found):
        yield "The rest have full invariance."
    if unconfirmed := [one for one in found if one.unconfirmed]:
        yield (
            f"The published step 2 alone rejects {_constructs(unconfirmed)}, which the jackknife does not confirm:"
            " that step also rejects when only means or paths differ."
        )


def _all_groups(findings: Findings) -> str:
    for test in findings.models:
        if test.pair is None or len(findings.courses) == 1:
            verdict = (
                "The groups' models differ" if test.differ else "No difference between the groups' models was found"
            )
            scope = " That test leaves out products and controls." if findings.beyond_distances else ""
            return f"{verdict} ({test.distance} distance, {p_phrase(test.p_adjusted)}).{scope}"
    return ""


def _omnibus(found: Omnibus | None) -> Iterator[str]:
    if found is not None:
        yield _finds("omnibus", [parameter_name(*name) for name in found.differing], found.judged)
        yield from _left_out(found)


def _finds(test: str, differing: list[str], judged: int) -> str:
    if differing:
        return f"The {test} test finds differences in {in_words(differing)}."
    return f"The {test} test finds no difference." if judged else f"The {test} test has nothing that it can judge."


def _left_out(found: Omnibus | Effects) -> Iterator[str]:
    if found.spoiled:
        yield f"{found.spoiled} comparison(s) are spoiled by a mirrored construct and left out here."
    if found.undecided:
        yield f"{found.undecided} could not be decided; see the warnings."


def _pairs(findings: Findings) -> Iterator[str]:
    if len(findings.courses) == 1:
        yield "With two groups, this is step 2."
        return
    tests = [test for test in findings.models if test.pair]
    if differing := [f"{pair_name(test.pair)} ({p_phrase(test.p_adjusted)})" for test in tests if test.differ]:
        yield f"The models differ for {in_words(differing)}."
    if alike := [pair_name(test.pair) for test in tests if not test.differ]:
        yield f"No difference was found for {in_words(alike)}."


def _name(found: Comparison) -> str:
    return f"{parameter_name(found.kind, found.parameter)} in {pair_name(found.pair)}"


def _against(values: tuple[float, float]) -> str:
    return f"{number(values[0])} against {number(values[1])}"


def _difference(spec: Spec, found: Comparison, findings: Findings) -> str:
    facts = [_against(found.estimates)]
    if found.pooled_slopes:
        facts.append(f"tested as slopes on the pooled scores of {_against(found.pooled_slopes)}")
    if found.limits:
        lower, upper = map(number, found.limits)
        facts.append(f"{confidence(spec.alpha)} interval of the difference {lower} to {upper}")
    if found.p_adjusted is not None:
        facts.append(p_phrase(found.p_adjusted))
    if len(found.tested_by) > 1:
        facts.append(f"{len(found.found_by)} of {len(found.tested_by)} tests")
    facts += _doubts(found.doubts)
    if findings.is_exploratory(found):
        facts.append("exploratory")
    return f"{_name(found)} ({', '.join(facts)})"


def _doubted_name(found: Comparison) -> str:
    return f"{_name(found)} ({', '.join(_doubts(found.doubts))})" if found.doubts else _name(found)


def _effects(spec: Spec, effects: Effects, findings: Findings) -> Iterator[str]:
    judged = [found for found in effects.comparisons if found.significant is not None]
    differing = [_difference(spec, found, findings) for found in judged if found.significant]
    yield _finds(effects.lead, differing, len(judged))
    if equivalent := [_doubted_name(found) for found in judged if found.conclusion == "equivalent"]:
        level = confidence(2 * spec.alpha)  # that of two one-sided tests
        yield f"Equivalent within ±{spec.equivalence:g}, by the {level} intervals: {in_words(equivalent)}."
    if open_cases := [_name(found) for found in judged if found.conclusion == "inconclusive"]:
        yield f"Inconclusive, as neither different nor within ±{spec.equivalence:g}: {in_words(open_cases, 6)}."
    if effects.bounds:
        sizes = in_words(
            f"{number(bound.size)} in {KIND_NAMES[bound.comparison.kind]} ({_doubted_name(bound.comparison)})"
            for bound in effects.bounds
        )
        opening = "Where the test finds none, differences" if differing else "Differences"
        opening = "Among those, differences" if open_cases else opening
        yield f"{opening} as large as {sizes} cannot be ruled out, by the {confidence(spec.alpha)} intervals."
    elif judged and not differing and not equivalent:
        yield "That does not show that the groups are alike; the jackknife test says how large a difference can be."
    if effects.disputed:
        cases = (f"{_name(found)} ({', '.join(found.found_by)})" for found in effects.disputed)
        yield f"Only other tests find {in_words(cases, 6)}."
    yield from _left_out(effects)


def _procedure(findings: Findings) -> Iterator[str]:
    courses = findings.courses
    alike: dict[tuple[int | None, tuple[int, ...]], list[str]] = {}
    for course in courses:
        alike.setdefault((course.stops_at, course.undecided), []).append(pair_name(course.pair))
    for (stop, undecided), pairs in alike.items():
        subject = "It" if len(pairs) == len(courses) else f"For {in_words(pairs)}, it"
        gaps = f"step{'s' if len(undecided) > 1 else ''} {in_words(map(str, undecided))}" if undecided else ""
        if stop:
            yield f"{subject} stops at step {stop}, {_STOPS[stop]}" + (f"; {gaps} had no decision." if gaps else ".")
        else:
            yield f"{subject} is incomplete: {gaps} had no decision." if gaps else f"{subject} runs to the end."
    if any(course.stops_at for course in courses):
        yield "Read whatever was computed after a stop as exploratory."
    if findings.beyond_distances and any(course.stops_at in (2, 3) for course in courses):
        yield "A stop at step 2 or 3 does not bear on products and controls."


def _close_calls(findings: Findings) -> str:
    cases = [
        f"{subject_name(call.test, call.kind, call.parameter)} in {pair_name(call.pair)} ({p_phrase(call.p_adjusted)})"
        for call in findings.close_calls
    ]
    if not cases:
        return "No p-value lies within two Monte Carlo errors of alpha."
    return (
        "Within two Monte Carlo errors of alpha, so another seed could decide otherwise:"
        f" {in_words(cases, 8)}. More samples would settle them."
    )
