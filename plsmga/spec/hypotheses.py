"""Finds each hypothesis' parameter and groups, once the data has given the groups and categories their names."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import permutations
from typing import Literal

from plsmga.errors import Diagnostic, InputError, listing, quoted, suggestion
from plsmga.pls.formulas import Parameter
from plsmga.pls.parameters import Parameters
from plsmga.spec.hypothesis_section import DIFFERS, Hypothesis
from plsmga.spec.schema import Spec
from plsmga.spec.source import Source
from plsmga.spec.spelling import plain_date
from plsmga.spec.structure import ARROW
from plsmga.tables import Names

# What is expected of an estimate, or of the first group's minus the second's.
Expectation = Literal["positive", "negative", "nonzero", "negligible"]
# By grouping, its groups. A spec without data.groupings has one, under None. One that could not be read has None.
GroupNames = Mapping[str | None, Names | None]
_EXPECTATIONS: dict[str, Expectation] = {
    **{">": "positive", "<": "negative", "!=": "nonzero", "=": "negligible", DIFFERS: "nonzero"},
    **{"positive": "positive", "negative": "negative", "nonzero": "nonzero", "negligible": "negligible"},
}
_LEVELS = {"+1sd": "1", "1sd": "1", "+1": "1", "-1sd": "-1", "mean": "0"}


@dataclass(frozen=True)
class StatedHypothesis:
    name: str
    kind: str
    parameter: str
    expect: str  # as the tables show it
    expectation: Expectation
    is_between_groups: bool
    groups: Names  # none for all rows, and for a difference in any pair
    grouping: str | None

    @property
    def is_about_all_rows(self) -> bool:
        return not (self.is_between_groups or self.groups)


class _Fault(Exception):
    def __init__(self, key: str, message: str, help: str) -> None:
        self.key, self.message, self.help = key, message, help


def resolve_hypotheses(
    spec: Spec, parameters: Parameters, groups: GroupNames, source: Source
) -> tuple[StatedHypothesis, ...]:
    stated, findings = [], list[Diagnostic]()
    for name, hypothesis in spec.hypotheses.items():
        faults = []
        try:
            parameter = _parameter(hypothesis, parameters)
        except _Fault as fault:
            faults.append(fault)
        try:
            grouping, named, sign = _groups(hypothesis, groups)
        except _Fault as fault:
            faults.append(fault)
        findings += [
            source.at(("hypotheses", name, fault.key), f"The hypothesis {name} {fault.message}.", fault.help)
            for fault in faults
        ]
        if not faults:
            expect, is_between = f" {sign} ".join(named) if len(named) == 2 else sign, not hypothesis.is_against_zero
            subject = parameter.kind, parameter.label
            stated.append(StatedHypothesis(name, *subject, expect, _EXPECTATIONS[sign], is_between, named, grouping))
    if findings:
        raise InputError(*findings)
    return tuple(stated)


def refuse_absent_effects(
    hypotheses: Iterable[StatedHypothesis], by_grouping: Mapping[str | None, Parameters], source: Source
) -> None:
    """A grouping's model can lack a control that makes its groups, or a category that none of its rows has."""
    for stated in (stated for stated in hypotheses if stated.grouping in by_grouping):
        if not any((p.kind, p.label) == (stated.kind, stated.parameter) for p in by_grouping[stated.grouping].all):
            message = f"The hypothesis {stated.name} is about an effect that the groups by {stated.grouping} lack."
            raise InputError(source.at(("hypotheses", stated.name, "effect"), message, "State it of all rows."))


def _parameter(hypothesis: Hypothesis, parameters: Parameters) -> Parameter:
    effect, wanted = hypothesis.effect, _plain(hypothesis.effect)
    matches = [p for p in parameters.all if p.label == effect] or [p for p in parameters.all if wanted in _spellings(p)]
    if not matches:
        offered = (p for p, hidden in zip(parameters.all, parameters.nonexistent_levels, strict=True) if not hidden)
        labels = [p.label for p in offered if hypothesis.kind in (None, p.kind)]
        raise _Fault("effect", f"is about {quoted(effect)}, which the model does not have", suggestion(effect, labels))
    kinds = [p.kind for p in matches]
    if hypothesis.kind and hypothesis.kind not in kinds:
        raise _Fault("kind", f"has the kind {hypothesis.kind}, but {quoted(effect)} is none", suggestion("", kinds))
    if not hypothesis.kind and len(kinds) > 1 and "path" not in kinds:
        message = f"is about {quoted(effect)}, which is no path of the model, and can be of several kinds"
        raise _Fault("effect", message, f"Add the key kind. {suggestion('', kinds)}")
    parameter = matches[kinds.index(hypothesis.kind) if hypothesis.kind else 0]
    row = parameters.row[parameter]
    if parameters.constant[row]:
        raise _Fault("effect", f"is about {quoted(effect)}, which cannot vary", "Name another effect.")
    if parameters.nonexistent_levels[row]:
        by_category = (p for p, flag in zip(parameters.all, parameters.by_category, strict=True) if flag)
        labels = [p.label for p in by_category if p.names == parameter.names]
        raise _Fault("effect", "holds a binary moderator at a value that it never takes", suggestion("", labels))
    if hypothesis.is_against_zero and parameter.kind in ("r2", "r2_adjusted"):
        message = "tests an R² against zero, for which a t test is not valid"
        raise _Fault("effect", message, "State it of the paths to that construct.")
    return parameter


def _plain(label: str) -> str:
    """The form in which effects are matched: without spaces, and with one spelling of arrows and levels."""
    text = ARROW.sub("->", label).replace("×", "*").replace("−", "-").replace(" ", "")
    return re.sub(r"(?<==)[^,=]+", lambda level: _LEVELS.get(level[0].lower(), level[0]), text)


def _spellings(parameter: Parameter) -> set[str]:
    """An interaction term's factors can stand in any order."""
    first, *rest = parameter.names
    terms = map(" * ".join, permutations(first.split(" * ")[:4])) if parameter.kind == "path" else [first]
    return {_plain(Parameter(parameter.kind, (term, *rest), parameter.condition).label) for term in terms}


def _groups(hypothesis: Hypothesis, groups: GroupNames) -> tuple[str | None, Names, str]:
    """The grouping, the groups that are named, and the operator or the word."""
    if hypothesis.grouping in groups and hypothesis.grouping is not None:
        groups = {hypothesis.grouping: groups[hypothesis.grouping]}
    word, known = hypothesis.expect.lower(), [name for names in groups.values() for name in names or ()]
    if hypothesis.is_about_all_rows and hypothesis.within not in known:
        return None, (), word
    if not hypothesis.is_against_zero and all(names is not None and len(names) < 2 for names in groups.values()):
        raise _Fault("expect", "compares groups, but the data is one group", "Name the groups with data.group.")
    if word == DIFFERS:
        return next(iter(groups)), (), word
    key = "in" if hypothesis.within else "expect"
    readings: list[tuple[Names, str]] = [((hypothesis.within,), word)] if hypothesis.within else []
    readings += [((first, second), sign) for first, sign, second in hypothesis.readings]
    readings = [(tuple(name if name in known else plain_date(name) for name in named), s) for named, s in readings]
    found = [(by, named, sign) for named, sign in readings for by in groups if set(named) <= set(groups[by] or ())]
    if len(found) > 1:
        candidates = [str(grouping) for grouping, _, _ in found]
        message = f"names groups that several groupings have ({listing(candidates)})"
        raise _Fault(key, message, f"Add the key grouping, as in grouping: {candidates[0]}.")
    if found and len(set(found[0][1])) < len(found[0][1]):
        raise _Fault(key, "compares a group with itself", "Name two different groups.")
    if found:
        return found[0]
    named, sign = max(readings, key=lambda reading: sum(name in known for name in reading[0]))
    if (unread := [grouping for grouping, names in groups.items() if names is None]) and set(named).isdisjoint(known):
        return unread[0] if len(unread) == 1 else None, named, sign  # it stays undecided, and the others are kept
    raise _unknown_groups(key, named, known, is_chain=len(readings) > 1 and f" {sign} " in hypothesis.expect)


def _unknown_groups(key: str, named: Names, known: list[str], *, is_chain: bool) -> _Fault:
    if is_chain:
        return _Fault(key, "has several comparisons", "State each as a hypothesis of its own.")
    for name in (name for name in named if name not in known):
        if name == "0" and key == "expect":
            return _Fault(key, "compares with 0, which is no group", "Write expect: positive or negative, and 'in'.")
        return _Fault(key, f"names the unknown group {quoted(name)}", suggestion(name, known))
    return _Fault(key, "compares groups of different groupings", "Name two groups of one grouping.")
