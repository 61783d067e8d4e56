"""Whether the groups are comparable, in words: MICOM's verdicts for the whole model."""

from collections.abc import Iterable, Iterator

from plsmga.errors import listing
from plsmga.findings.analysis import Findings
from plsmga.findings.procedure import Invariance
from plsmga.inference.adjust import reaches
from plsmga.pls.model import Model
from plsmga.report.sections.answer import doubt_phrases
from plsmga.report.text import in_words, number
from plsmga.report.words import group_name, pair_name, parameter_name
from plsmga.spec.schema import Spec


def comparability(spec: Spec, model: Model, findings: Findings) -> Iterator[str]:
    found = findings.invariance
    if not any(one.verdict or one.mirrored for one in found):
        return
    mirrored = [one for one in found if one.mirrored]
    rejected = [one for one in found if one.verdict == "none" and not one.mirrored]
    undecided = [one for one in found if one.verdict is None and not one.mirrored]
    comparable = [one for one in found if one.verdict in ("full", "partial")]
    if mirrored:
        yield f"Not comparable until its sign is mended: {_constructs(mirrored)}."
    if rejected:
        yield f"Measured differently, and so not comparable: {_constructs(rejected, with_c=True)}."
        yield from _spoiled_differences(findings)
    if undecided:
        yield f"MICOM could not decide on {_constructs(undecided)}."
    if not (model.multi_item("A", "B") or model.higher_order):
        yield "MICOM cannot test the composition of single items and sums, as their weights are fixed."
    elif comparable:
        subject = (
            "The groups are comparable: MICOM finds no construct"
            if comparable == list(found)
            else "MICOM finds no other construct"
        )
        yield f"{subject} that is measured differently."
        if sums := [model.constructs[j] for j in model.multi_item("sum") if j not in model.higher_order]:
            yield f"It cannot test the fixed weights of {in_words(sums, 6)}."
    unconfirmed = [one for one in found if one.unconfirmed]
    negligible = [one for one in unconfirmed if (one.c or 0) >= spec.micom.margin]
    reasons = {
        f"but c is at least {spec.micom.margin:g}": negligible,
        "which the jackknife does not confirm": [one for one in unconfirmed if one not in negligible],
    }
    if cases := [f"{_constructs(own)}, {reason}" for reason, own in reasons.items() if own]:
        yield f"The published step 2 alone rejects {'; and '.join(cases)}."
    yield from _means_and_variances(spec, comparable, len(found))


def _constructs(found: Iterable[Invariance], *, with_c: bool = False) -> str:
    pairs: dict[str, list[str]] = {}
    for one in found:
        facts = [f"c = {number(one.c)}", *doubt_phrases(one.doubts)[:1]] if with_c else []
        pairs.setdefault(one.construct, []).append(", ".join([pair_name(one.pair), *facts]))
    return in_words((f"{name} ({listing(own, 3, '; ')})" for name, own in pairs.items()), 6)


def _spoiled_differences(findings: Findings) -> Iterator[str]:
    comparisons = findings.effects.comparisons if findings.effects else ()
    if spoiled := [one for one in comparisons if one.significant and one.not_invariant]:
        names = (f"{parameter_name(one.kind, one.parameter)} in {pair_name(one.pair)}" for one in spoiled)
        yield f"That may be why the test rejects for {in_words(names, 4)}."


def _means_and_variances(spec: Spec, comparable: list[Invariance], tested: int) -> Iterator[str]:
    """Step 3. Among many constructs some test rejects by chance, so only adjusted results are named."""
    lower_in: dict[tuple[str, str, str], list[str]] = {}
    for one in comparable:
        for measure, higher in one.higher:
            lower_in.setdefault((measure, one.construct, higher), []).extend(g for g in one.pair if g != higher)
    cases = [
        f"the {measure} of {construct} is higher in {group_name(higher)} than in {in_words(map(group_name, others))}"
        for (measure, construct, higher), others in lower_in.items()
    ]
    if cases:
        yield f"Adjusted over all constructs, {in_words(cases, 4)}."
    elif not reaches(2 * tested / (1 + spec.permutation.samples), spec.alpha):
        yield "There were too few permutations to compare means and variances over all constructs."
    elif any(one.verdict == "partial" for one in comparable):
        yield "No difference in means or variances survives an adjustment over all constructs."
