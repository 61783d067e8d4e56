"""What a hypothesis must be like, as far as that can be told without the data."""

from collections.abc import Iterator

from plsmga.errors import Diagnostic, quoted, suggestion
from plsmga.spec.hypothesis_section import AGAINST_ZERO, DIFFERS, Hypothesis
from plsmga.spec.schema import Spec
from plsmga.spec.source import Source

_FORMS = f"Write {', '.join(AGAINST_ZERO)} or {DIFFERS}, or two groups with >, <, != or = between them."


def check_hypotheses(spec: Spec, source: Source) -> Iterator[Diagnostic]:
    for name, hypothesis in spec.hypotheses.items():
        for key, message, help in _faults(hypothesis, spec):
            yield source.at(("hypotheses", name, key), f"The hypothesis {name} {message}.", help)


def _faults(hypothesis: Hypothesis, spec: Spec) -> Iterator[tuple[str, str, str]]:
    expect = hypothesis.expect.lower()
    if not (hypothesis.is_against_zero or expect == DIFFERS or hypothesis.readings):
        nearest = suggestion(expect, [*AGAINST_ZERO, DIFFERS])
        yield "expect", f"cannot expect {quoted(hypothesis.expect)}", nearest if nearest.endswith("?") else _FORMS
        return
    if hypothesis.is_of_equivalence and spec.equivalence is None:
        yield "expect", "needs a margin of equivalence", "Add the smallest effect that matters, as in equivalence: 0.1."
    if hypothesis.within and not hypothesis.is_against_zero:
        yield "in", "compares groups, so it cannot be in one of them", "Remove 'in'."
    if hypothesis.grouping and hypothesis.grouping not in (known := spec.data.groupings or [spec.data.group]):
        remedy = "Remove the key." if spec.simulation else "Remove the key, or add data.groupings."
        help = suggestion(hypothesis.grouping, filter(None, known)) or remedy
        yield "grouping", f"names the unknown grouping {quoted(hypothesis.grouping)}", help
    elif hypothesis.grouping and hypothesis.is_against_zero and not hypothesis.within:
        yield "grouping", "is about all rows, so it has no grouping", "Name one of its groups with 'in', or remove it."
    elif expect == DIFFERS and not hypothesis.grouping and len(spec.data.groupings or ()) > 1:
        help = f"Add the key grouping. {suggestion('', spec.data.groupings or ())}"
        yield "expect", "does not say by which grouping the effect differs", help
