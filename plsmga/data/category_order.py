"""The order in which a table lists the categories of a column."""

import re
from collections.abc import Mapping
from itertools import filterfalse
from math import isfinite

from plsmga.data.codes import looks_like_no_answer
from plsmga.data.scales import agreement, in_natural_order
from plsmga.spec.spelling import folded, plain_date

_AMOUNT = re.compile(r"[0-9]+(?:[,. ][0-9]{3}(?![0-9]))*(?P<decimals>[.,][0-9]+)?(?P<thousands> ?k\b)?")
_BELOW = re.compile(r"^[<≤]|\b(under|below|less|fewer|younger|up to|unter|bis zu|moins|menos)\b|以下")
_ABOVE = re.compile(r"^[>≥]|\+|\b(over|above|more|older|über|plus|más)\b|以上")
_DATE = re.compile(r"[0-9]{4}-[0-9]{2}")
_REST = re.compile(r"others?\b.*|na")


def in_reading_order(numbers: Mapping[str, float]) -> list[str]:
    """Takes each label's code, which is not finite if it has none. Those with a code come first, and `Other` last."""
    coded = sorted(
        in_natural_order(label for label in sorted(numbers) if isfinite(numbers[label])), key=numbers.__getitem__
    )
    words = in_natural_order(sorted(numbers.keys() - coded))
    rest = [word for word in words if _REST.fullmatch(folded(word)) or looks_like_no_answer(word)]
    words = list(filterfalse(set(rest).__contains__, words))
    if all(agreement(word) is not None for word in words):
        words.sort(key=lambda word: agreement(word) or 0)
    elif sum(bool(_AMOUNT.search(word)) and not _DATE.match(plain_date(word)) for word in words) > len(words) / 2:
        # Ranges such as 2-5 can stand between plain numbers.
        if all(_AMOUNT.fullmatch(label) for label in coded):
            coded, words = [], [*coded, *words]
        words.sort(key=_place_of_range)
    return [*coded, *words, *rest]


def _place_of_range(label: str) -> tuple[float, int]:
    """Orders `under 18`, `18-24` and `over 24`. A label without a number, such as `Never`, comes first."""
    text = folded(label)
    if not (amount := _AMOUNT.search(text)):
        return -1, 0
    whole = re.sub(r"\D", "", amount[0].removesuffix(amount["thousands"] or "").removesuffix(amount["decimals"] or ""))
    number = float(f"{whole}.{(amount['decimals'] or '')[1:]}") * (1000 if amount["thousands"] else 1)
    is_open = not _AMOUNT.search(text, amount.end())
    return number, -1 if is_open and _BELOW.search(text) else 1 if _ABOVE.search(text) else 0
