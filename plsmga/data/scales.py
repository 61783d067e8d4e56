"""What the words of an answer say by themselves: its number, or its place on an English agreement scale."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from plsmga.spec.spelling import folded, tidy

_NUMBER = r"(?P<number>[-+−]?[0-9]{1,3})"
# A digit after a dash makes a range, such as 18-24 or "1 - less than 3 years".
_MARKED_FORMS = [
    re.compile(rf"{_NUMBER} ?[-–—=:.)、] ?(?P<label>[^\W\d_]\D*)"),
    re.compile(rf"{_NUMBER} ?\((?P<label>.*[^\W\d_].*)\)"),
    re.compile(rf"(?P<label>[^\W\d_]\D*?) ?\({_NUMBER}\)"),
    re.compile(rf"\({_NUMBER}\) ?(?P<label>[^\W\d_]\D*)"),
]
_UNMARKED_FORM = re.compile(rf"{_NUMBER} (?P<label>[^\W\d_]\D*)")
_FULL_WIDTH = str.maketrans("（）：．－＝＋０１２３４５６７８９", "():.-=+0123456789")
# After a number and a space, these words make a quantity or an open range.
_QUANTITY = re.compile(
    r"(or|and|to|plus|oder|und|bis|ou|et|o|y|x|times?|mal|fois|veces|vez|per|an?|(sec|min)(ond|ute)?[sn]?|h(ou)?rs?|"
    r"(day|week|month|y(ea)?r|jour|semaine|heure|hora|día|semana|año)s?|stunden?|tage?|wochen?|monate?|jahre?|mois|"
    r"ans|année?s?|mes(es)?)\b|[年月周天日次岁个]|小时"
)
# A spreadsheet turns the range 3-4 into a date, such as 3-Apr.
_MONTH = re.compile(
    r"(jan|ene|gen|feb|f[eé]vr?|m[aä]r[sz]?|mrz|mrt|a[pvb]r|ma[yig]|mei|ju[nl]|juin|juil|giu|lug|aug|ago|août|"
    r"sept?|set|o[ckut]t|nov|d[eéi][cz])\.?"
)
_NEUTRAL = re.compile(r"neutral|undecided|uncertain|unsure|no opinion|neither( (dis)?agree,? n?or (dis)?agree)?")
_AGREEMENT = re.compile(r"(?:i )?(.*?) ?(dis)?agree ?(.*)")
_STRENGTHS = {
    **dict.fromkeys(("slightly", "a little", "mildly"), 1),
    **dict.fromkeys(("somewhat", "partly", "partially", "rather", "tend to", "more or less", "moderately"), 2),
    "mostly": 3,
    "": 4,
    "strongly": 5,
    **dict.fromkeys(("very strongly", "completely", "totally", "fully", "entirely", "absolutely", "definitely"), 6),
}


class NumberedAnswer(NamedTuple):
    number: float
    label: str
    is_marked: bool  # by a sign or brackets. After a mere space, the label could be a unit


def numbered_answer(text: str) -> NumberedAnswer | None:
    """The parts of an answer such as `7 - Completely`, `1 (never)`, `Never (1)` or `7 Always`."""
    text = tidy(text).translate(_FULL_WIDTH)
    marked = next(filter(None, (form.fullmatch(text) for form in _MARKED_FORMS)), None)
    if not (match := marked or _UNMARKED_FORM.fullmatch(text)) or _MONTH.fullmatch(label := folded(match["label"])):
        return None
    if not marked and _QUANTITY.match(label) and not re.match(r"an? (little|bit|lot|great|fair|moderate)", label):
        return None
    return NumberedAnswer(float(match["number"].replace("−", "-")), match["label"], marked is not None)


def agreement(text: str) -> int | None:
    """The answer's rank on an agreement scale, negative for disagreement; None if it has none."""
    if _NEUTRAL.fullmatch(text := folded(text)):
        return 0
    match = _AGREEMENT.fullmatch(text)
    strength = _STRENGTHS.get(f"{match[1]} {match[3]}".strip()) if match else None
    return None if match is None or strength is None else -strength if match[2] else strength


def agreement_scale(answers: Iterable[str]) -> list[str] | None:
    """The answers in order, with any that nobody chose but whose opposite occurs. None if they are no such scale."""
    by_rank: dict[int, str] = {}
    for answer in answers:
        rank = agreement(answer)
        if rank is None or folded(by_rank.setdefault(rank, answer)) != folded(answer):
            return None
    for rank, answer in list(by_rank.items()):
        opposite = re.sub(r"(?i)(dis)?agree", "disagree" if rank > 0 else "agree", answer)
        by_rank.setdefault(-rank, opposite.capitalize() if answer[0].isupper() else opposite)
    return [by_rank[rank] for rank in sorted(by_rank)] if len(by_rank) > 1 else None


def may_be_midpoint(text: str, answers: Iterable[object]) -> bool:
    """`No opinion` is the middle of an agreement scale that has no other, and else stands for no answer."""
    ranks = [agreement(str(answer)) for answer in answers if folded(str(answer)) != folded(text)]
    return agreement(text) == 0 and any(ranks) and 0 not in ranks


def in_natural_order(answers: Iterable[str]) -> list[str]:
    """Sorts with A2 before A10."""

    def key(text: str) -> list[str]:
        return [token.zfill(20) if token.isdigit() else token for token in re.split(r"([0-9]+)", folded(text))]

    return sorted(answers, key=key)
