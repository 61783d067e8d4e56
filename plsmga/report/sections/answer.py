"""The answer in words: what is stronger where, by how much, whether that is robust, and what cannot be ruled out."""

from collections.abc import Iterable, Iterator

from plsmga.findings.analysis import Findings
from plsmga.findings.doubts import Doubt
from plsmga.findings.effects import Comparison, Effects
from plsmga.findings.sensitivity import SensitivityCheck
from plsmga.report.table import Section
from plsmga.report.text import confidence, in_any_unit, in_words, number, p_phrase, p_value
from plsmga.report.words import ADJUSTMENTS, KIND_NAMES, TESTS, group_name, pair_name, parameter_name
from plsmga.runner.study import Study
from plsmga.spec.schema import Spec

MOST_IN_SENTENCES, MOST_IN_TABLE = 3, 12
_VARIANTS = {
    "equal_weights": "with equal weights",
    "reliability": "after a correction for reliability",
    "scale": "in the answers' own units",
    "careful_responses": "without straight-lined or duplicate rows",
}
# What may explain a difference that goes in each variant: at the start of a sentence, and in a table.
_CAUSES = {
    "equal_weights": ("The estimated weights", "weights"),
    "reliability": ("Unequal reliability", "reliability"),
    "scale": ("Unequal variances", "variances"),
    "careful_responses": ("Careless or repeated rows", "careless rows"),
    "missing_values": ("Missing values", "missing values"),
}
_MEANS = ("Unequal variances or a moderator's mean", "variances or means")
_STANDARDIZED = ("loading", "weight", "r2", "r2_adjusted")


def answer(study: Study, effects: Effects, findings: Findings) -> Iterator[str]:
    spec, differing = study.spec, _largest_first(effects)
    judged = [found for found in effects.comparisons if found.significant is not None and not found.not_invariant]
    if not judged:
        yield "Nothing could be compared."
    elif not differing:
        kinds = in_words(dict.fromkeys(KIND_NAMES[found.kind] for found in judged))
        yield f"No difference in {kinds} was found between the groups."
    elif len(differing) <= MOST_IN_SENTENCES:
        for found in sorted(differing, key=lambda found: found.robust is False):
            yield from _difference(study, found)
    else:
        yield _counts(judged)
        yield from _difference(study, next((found for found in differing if found.robust), differing[0]))
    if spoiled := effects.spoiled + sum(bool(found.not_invariant) for found in effects.comparisons):
        yield f"{spoiled} comparison(s) are left out, as they involve a construct that is not comparable."
    if effects.undecided:
        yield f"{effects.undecided} could not be decided; see the warnings."
    adjustment = next(run.adjustment for run in findings.tests if run.test == effects.lead)
    adjusted = f", {ADJUSTMENTS[adjustment]}" if adjustment and (len(judged) > 1 or spec.adjust == "none") else ""
    yield f"This goes by {TESTS[effects.lead]}{adjusted}. Paths are standardized within groups."
    if effects.lead != "jackknife" and any(found.kind not in _STANDARDIZED for found in differing):
        yield "So unequal variances or reliability can make them differ too; the jackknife test would check that."


def differences_table(study: Study, effects: Effects | None) -> Section | None:
    """In place of sentences, if many comparisons differ."""
    differing = _largest_first(effects) if effects else []
    if len(differing) <= MOST_IN_SENTENCES:
        return None
    rows = []
    for found in differing[:MOST_IN_TABLE]:
        (strong, first), (weak, second) = sorted(_higher_first(found), key=lambda side: -abs(side[1]))
        cells = [number(first), number(second), number(found.size), p_value(found.p_adjusted)]
        rows.append([parameter_name(found.kind, found.parameter), strong, weak, *cells, _robustness(study, found)])
    groups = [("estimates", ["stronger", "weaker"]), ("", ["diff.", "p", "robust?"])]
    note = f"The table of differences has {len(differing) - len(rows):,} more. " if len(rows) < len(differing) else ""
    if any(row[-1].startswith("no") for row in rows):
        note += "After 'no' stands what may explain the difference, or that a check is too imprecise to confirm it."
    return Section("Differences, Largest First", ["", "stronger in", "than in"], groups, rows, note.strip())


def not_ruled_out(spec: Spec, effects: Effects) -> Iterator[str]:
    judged = [found for found in effects.comparisons if found.significant is not None and not found.not_invariant]
    if effects.bounds:
        sizes = in_words(
            f"{number(bound.size)} in {KIND_NAMES[bound.comparison.kind]} ({_with_doubts(bound.comparison)})"
            for bound in effects.bounds
        )
        opening = "Where none was found, differences" if any(found.differs for found in judged) else "Differences"
        yield f"{opening} as large as {sizes} cannot be ruled out, by the {confidence(spec.alpha)} intervals."
    elif any(not found.significant and not found.limits for found in judged):
        yield "Finding none does not show that groups are alike; the jackknife test says how large a difference can be."
    if open_cases := [_name(found) for found in judged if found.conclusion == "inconclusive"]:
        yield f"Inconclusive, as neither different nor within ±{spec.equivalence:g}: {in_words(open_cases, 6)}."


def equivalent(spec: Spec, effects: Effects) -> str:
    found = [
        _with_doubts(one) for one in effects.comparisons if one.conclusion == "equivalent" and not one.not_invariant
    ]
    level = confidence(2 * spec.alpha)  # that of two one-sided tests
    return f"Within ±{spec.equivalence:g}, by the {level} intervals: {in_words(found, 6)}." if found else ""


def other_tests(effects: Effects) -> str:
    tests = dict.fromkeys(test for found in effects.comparisons for test in found.tested_by if test != effects.lead)
    if not tests:
        return ""
    differing = [found for found in effects.comparisons if found.differs]
    sentences = []
    if missed := [found for found in differing if len(found.found_by) < len(found.tested_by)]:
        cases = (f"{_name(own)} ({', '.join(t for t in own.tested_by if t not in own.found_by)})" for own in missed)
        sentences.append(f"Some do not find {in_words(cases, 4)}.")
    if effects.disputed:
        cases = (f"{_name(found)} ({', '.join(found.found_by)})" for found in effects.disputed)
        sentences.append(f"Only other tests find {in_words(cases, 4)}.")
    agreeing = [test for test in tests if test != "confidence_set"]
    if sentences or not agreeing:
        return " ".join(sentences)
    return f"The same result comes from {in_words(agreeing)}."


def doubt_phrases(doubts: Iterable[Doubt]) -> list[str]:
    words = {
        "weak_construct": "doubtful, as the weights of {0.construct} are unstable in {1}",
        "heavy_tails": "doubtful, as its draws are heavy-tailed in {1}",
        "rare_category": "doubtful, as a category has very few rows in {1}",
        "other_predictor": "doubtful, as it is adjusted for {0.construct}, which is not comparable",
        "narrow": "only narrowly significant",
    }
    return [words[doubt.reason].format(doubt, group_name(doubt.group or "")) for doubt in doubts]


def _largest_first(effects: Effects) -> list[Comparison]:
    """Without a total or indirect effect that only repeats a path or a single indirect path."""
    distinct: dict[tuple[object, ...], Comparison] = {}
    for found in (found for found in effects.comparisons if found.differs):
        distinct.setdefault((found.pair, *found.estimates, found.robust), found)
    return sorted(distinct.values(), key=lambda found: -found.size)


def _counts(judged: list[Comparison]) -> str:
    differing = [found for found in judged if found.differs]
    checked = [found.robust for found in differing if found.robust is not None]
    robust = ""
    if checked:
        count = "all" if all(checked) else str(sum(checked) or "none")
        robust = f", {count} of them robustly"
        if len(checked) < len(differing):
            robust = f", and {count} of the {len(checked)} that have sensitivity checks do so robustly"
    return f"{len(differing)} of {len(judged)} comparisons differ{robust}; the table lists them."


def _name(found: Comparison) -> str:
    return f"{parameter_name(found.kind, found.parameter)} in {pair_name(found.pair)}"


def _with_doubts(found: Comparison) -> str:
    return "; ".join([_name(found), *doubt_phrases(found.doubts)[:1]])


def _higher_first(found: Comparison) -> list[tuple[str, float]]:
    """The groups, each with the value that the lead test compared."""
    return sorted(zip(found.pair, found.pooled_slopes or found.estimates, strict=True), key=lambda side: -side[1])


def _difference(study: Study, found: Comparison) -> Iterator[str]:
    sides = _higher_first(found)
    (_, high), (_, low) = sides
    relation = "higher" if found.kind in (*_STANDARDIZED, "custom") or low < 0 < high else "stronger"
    if relation == "stronger" and high <= 0:
        relation, sides = "more strongly negative", sides[::-1]
    (first, one), (second, other) = sides
    order = 1 if first == found.pair[0] else -1
    facts = [f"{number(one)} against {number(other)}"]
    if found.pooled_slopes:
        paths = " and ".join(map(number, found.estimates[::order]))
        facts[0] += f" as slopes on the pooled scores, while the groups' own paths are {paths}"
    if found.limits:
        lower, upper = sorted(order * limit for limit in found.limits)
        level = confidence(study.spec.alpha)
        facts.append(f"difference {number(one - other)}, {level} interval {number(lower)} to {number(upper)}")
    facts += [p_phrase(found.p_adjusted)] if found.p_adjusted is not None else []
    facts += doubt_phrases(found.doubts)
    name, but = parameter_name(found.kind, found.parameter), ", but that is not robust" * (found.robust is False)
    yield f"{name} is {relation} in {group_name(first)} than in {group_name(second)} ({'; '.join(facts)}){but}."
    yield from _checks(study, found, order)


def _checks(study: Study, found: Comparison, order: int) -> Iterator[str]:
    def with_outcome(outcome: str) -> list[SensitivityCheck]:
        return [check for check in found.checks if check.outcome == outcome]

    def variant(check: SensitivityCheck) -> str:
        if check.variant == "missing_values":
            return "with imputed values" if study.spec.data.missing == "listwise" else "with listwise deletion"
        return _VARIANTS[check.variant]

    def estimates(check: SensitivityCheck) -> str:
        return " against ".join(map(in_any_unit, check.estimates[::order]))

    if found.robust:
        model, constructs = study.model, study.parameters.constructs[_row_of(study, found)]
        scales = {model.constructs[j] for j in (*model.multi_item("A", "sum"), *model.higher_order)}
        unknown = [name for name in constructs if name not in scales]
        # Those two variants hardly touch an effect among single items and Mode B constructs.
        idle = ("equal_weights", "reliability") if len(unknown) == len(constructs) else ()
        held = (variant(check) for check in found.checks if check.variant not in idle)
        yield f"That is robust: it also holds {in_words(held)}."
        if unknown:
            yield f"The reliability of {in_words(unknown, 4)} is unknown, and so was not checked."
    for check in with_outcome("explains"):
        yield f"{_cause(study, found, check)[0]} may explain it: {variant(check)} it is {estimates(check)}."
    if not with_outcome("explains"):
        if imprecise := [f"{variant(check)} ({estimates(check)})" for check in with_outcome("imprecise")]:
            subject = "That check is" if len(imprecise) == 1 else "These checks are"
            yield f"It is not significant {', nor '.join(imprecise)}. {subject} too imprecise to confirm it."
        if failed := with_outcome("failed"):
            yield f"It cannot be estimated {in_words(map(variant, failed))}."


def _row_of(study: Study, found: Comparison) -> int:
    return next(k for k, p in enumerate(study.parameters.all) if (p.kind, p.label) == (found.kind, found.parameter))


def _cause(study: Study, found: Comparison, check: SensitivityCheck) -> tuple[str, str]:
    if check.variant == "scale" and study.model.interactions:
        parameters, moderated = study.parameters, {study.model.constructs[j] for _, j in study.model.interactions}
        row = _row_of(study, found)
        if moderated & set(parameters.all[row].names[1:] or parameters.constructs[row]):
            return _MEANS
    return _CAUSES[check.variant]


def _robustness(study: Study, found: Comparison) -> str:
    doubted = "doubtful" if found.doubts else ""
    if found.robust is None:
        return doubted
    if found.robust:
        return "yes, but doubtful" if doubted else "yes"
    causes = [_cause(study, found, check)[1] for check in found.checks if check.outcome == "explains"]
    return f"no: {', '.join(causes) or 'imprecise'}"
