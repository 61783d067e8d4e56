"""When two spellings are the same name or the same group label, and how users' text is made harmless."""

import json
import re
import unicodedata
from collections.abc import Iterable

_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060"))
_WHOLE_NUMBER = re.compile(r"(-?(?:0|[1-9][0-9]*))[.,]0+")
_ISO_MOMENT = re.compile(
    r"([0-9]{4}-[0-9]{2}-[0-9]{2})[ T]([0-9]{2}:[0-9]{2})(:[0-9]{2})?(\.[0-9]+)?(?:Z| UTC|[+-][0-9]{2}:?[0-9]{2})?",
    re.IGNORECASE,
)
# Control characters, the overrides that reorder text, and what XML or UTF-8 cannot hold.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
NUMBER = re.compile(r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")


def tidy(text: str) -> str:
    """The text in one Unicode form, with single plain spaces and none at the ends."""
    return " ".join(unicodedata.normalize("NFC", text.translate(_INVISIBLE)).split())


def folded(name: str) -> str:
    """The form in which names and values are matched: case, Unicode form and a date's midnight do not count."""
    return plain_date(unicodedata.normalize("NFKC", tidy(name)).casefold())


def plain_date(text: str) -> str:
    """An ISO date as 2024-03-01, or as 2024-03-01 09:30:00 if it is not midnight. Other text stays as it is."""
    if not (moment := _ISO_MOMENT.fullmatch(text)):
        return text
    day, minutes, seconds, fraction = moment.groups("")
    time = minutes + (seconds or ":00") + fraction.rstrip("0").rstrip(".")
    return day if time == "00:00:00" else f"{day} {time}"


def group_label(text: str) -> str:
    """A label as spelled, except that 1.0 is 1."""
    text = tidy(text)
    integer = _WHOLE_NUMBER.fullmatch(text)
    return integer[1] if integer else text


def printable(text: str) -> str:
    """Shows a terminal escape or other control character as its code."""
    return _UNPRINTABLE.sub(lambda match: match[0].encode("unicode_escape").decode(), text)


def could_be_a_formula(text: str) -> bool:
    """Whether a spreadsheet would run the text."""
    return text.startswith(("=", "+", "-", "@")) and not NUMBER.fullmatch(text)


def sorted_labels(labels: Iterable[str]) -> list[str]:
    """Sorts numbers first and by value, then text."""
    return sorted(labels, key=lambda label: (0, float(label), label) if NUMBER.fullmatch(label) else (1, 0, label))


def yaml_scalar(text: str) -> str:
    """The text, quoted if a list or a key of a spec needs that."""
    plain = re.fullmatch(r"[\w./]([\w./\- ]*[\w./])?", text) and text != "null" and " -" not in text
    return text if plain else json.dumps(text, ensure_ascii=not text.isprintable())


def yaml_list(texts: Iterable[str]) -> str:
    return f"[{', '.join(map(yaml_scalar, texts))}]"
