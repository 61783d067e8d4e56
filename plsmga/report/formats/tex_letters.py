"""Builds letters that pdfLaTeX lacks from the fonts that every TeX installation has."""

import re
import unicodedata
from functools import cache

_GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi o pi rho varsigma sigma tau upsilon phi"
    " chi psi omega"
)
SMALL_GREEK = {chr(code): name if name == "o" else "\\" + name for code, name in enumerate(_GREEK.split(), ord("α"))}
_MATH = (
    SMALL_GREEK
    | {letter.upper(): rf"\{SMALL_GREEK[letter][1:].capitalize()}" for letter in "γδθλξπσυφψω"}
    | {"ϑ": r"\vartheta", "ϕ": r"\phi", "ϵ": r"\epsilon", "ϖ": r"\varpi", "ϱ": r"\varrho", "∆": r"\Delta"}
    | {"ɛ": r"\varepsilon", "ɣ": r"\gamma", "≈": r"\approx", "∞": r"\infty", "←": r"\leftarrow", "′": "'"}
    | {"↔": r"\leftrightarrow"}
)
# The slots of Latin Modern's Vietnamese fonts.
_FROM_128, _FROM_192 = "ÀÁÃẢẠÂẦẤẪẨẬĂẰẮẴẲẶÈÉẼẺẸÊỀẾỄỂỆÌÍĨỈ", "ỊÒÓÕỎỌÔỒỐỖỔỘƠỜỚỠỞỢÙÚŨỦỤƯỪỨỮỬỰỲÝỸ"
_VIETNAMESE = [*enumerate("ỶỷỴỵ", 26), *enumerate(_FROM_128 + _FROM_128.lower() + _FROM_192 + _FROM_192.lower(), 128)]
_READY_MADE = (
    {letter: rf"\vietnamese{{{slot}}}" for slot, letter in _VIETNAMESE}
    | {sign: rf"\ensuremath{{{macro}}}" for sign, macro in _MATH.items()}
    | dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧ", "ABEZHIKMNOPTX", strict=True))
    | {letter: rf"\turned{{{upright}}}" for letter, upright in zip("əǝɔƆƎʌɯɐ", "eecCEvma", strict=True)}
    | {"Ə": r"\scalebox{1.5}{\turned{e}}", "Ɛ": r"\reflectbox{3}", "ẞ": r"\SS", "ĸ": r"{\scriptsize K}"}
    | {"ʻ": "`", "ʼ": "'", "ʿ": "`", "ʾ": "'", "‐": "-", "。": ". ", "、": ", "}
    | {"„": r"\quotedblbase", "‚": r"\quotesinglbase", "‹": r"\guilsinglleft", "›": r"\guilsinglright"}
    | {"€": r"\texteuro", "•": r"\textbullet", "‰": r"\textperthousand", "№": r"\textnumero", "‡": r"\ddag"}
)
_DOTLESS = {"i": r"\i", "j": r"\j"}
# Each mark's own glyph, by the words of its Unicode name.
_MARKS = {
    "GRAVE": r"\char0", "ACUTE": r"\char1", "CIRCUMFLEX": r"\char2", "TILDE": r"\char3", "DIAERESIS": r"\char4",
    "DOUBLE ACUTE": r"\char5", "RING": r"\char6", "CARON": r"\char7", "BREVE": r"\char8", "MACRON": r"\char9",
    "DOT": r"\char10", "HOOK": r"\vietnamese{12}", "DOUBLE GRAVE": r"\reflectbox{\char5}", "LINE": r"\char9",
    "INVERTED BREVE": r"\raisebox{1.2ex}{\turned{\char8}}", "GREEK PERISPOMENI": r"\char3",
    "COMMA": r"\raisebox{.4ex}{\scriptsize'}", "REVERSED COMMA": r"\raisebox{.4ex}{\reflectbox{\scriptsize'}}",
}  # fmt: skip
_ATTACHED = {"\u0326": r"\textcommabelow", "\u0327": r"\c", "\u0328": r"\k", "\u0345": r"\c"}
_MARK_NAME = re.compile(r"COMBINING (.+?)(?: ACCENT)?(?: (ABOVE|BELOW))?")
_STRUCK = re.compile(r"LATIN (SMALL|CAPITAL) LETTER ([A-Z]) (?:WITH STROKE|WITH BAR|BAR)")
# Of Latin-1 and Latin Extended-A, these have no place in pdfLaTeX's fonts.
_NOT_IN_T1 = "ĦħĸĿŀŉŦŧſ"

# A mark is an accent as it stands over an x.
MACROS = r"""  \DeclareFontEncoding{T5}{}{}
  \DeclareFontSubstitution{T5}{lmr}{m}{n}
  \newcommand\vietnamese[1]{{\fontencoding{T5}\selectfont\char#1}}
  \newcommand\turned[1]{\rotatebox[origin=c]{180}{#1}}
  \newcommand\overlaid[3]{\mbox{\sbox0{#3}\dimen0=\dimexpr#1\relax\rlap{\raise\dimen0\hbox to\wd0{\hss#2\hss}}\box0}}
  \newcommand\markabove[2]{\overlaid{\ht0-1ex}{#1}{#2}}
  \newcommand\markbelow[2]{\overlaid{-\dp0-1.85ex}{#1}{#2}}
  \newcommand\struck[1]{\overlaid{.7\ht0-.6ex}{\rule[.55ex]{.5em}{.08ex}}{#1}}
"""


def is_native(character: str) -> bool:
    """Whether every TeX engine sets it without help."""
    return character.isascii() or ("¡" <= character <= "ž" and character not in _NOT_IN_T1)


@cache
def built(letter: str) -> str | None:
    """pdfLaTeX's commands for a character and any combining marks after it; None if it cannot be built."""
    if len(letter) == 1 and is_native(letter):
        return rf"\char{ord(letter)} " if letter.isascii() and not letter.isalnum() else letter
    if letter in _READY_MADE:
        return _READY_MADE[letter]
    if len(parts := unicodedata.normalize("NFD", letter)) > 1:
        return _with_mark(unicodedata.normalize("NFC", parts[:-1]), parts[-1])
    name = unicodedata.name(letter, "")
    if struck := _STRUCK.fullmatch(name):
        return rf"\struck{{{struck[2].lower() if struck[1] == 'SMALL' else struck[2]}}}"
    if unicodedata.category(letter) == "Cf" or name.startswith("VARIATION SELECTOR"):
        return ""  # invisible
    return _from_plain_forms(letter)


def _with_mark(base: str, mark: str) -> str | None:
    letter, named = built(base), _MARK_NAME.fullmatch(unicodedata.name(mark, ""))
    if letter is None or named is None:
        return None
    if mark in _ATTACHED:
        return rf"{_ATTACHED[mark]}{{{letter}}}"
    if named[1] not in _MARKS:
        return None
    if named[2] == "BELOW":
        return rf"\markbelow{{{_MARKS[named[1]]}}}{{{letter}}}"
    return rf"\markabove{{{_MARKS[named[1]]}}}{{{_DOTLESS.get(letter, letter)}}}"


def _from_plain_forms(character: str) -> str | None:
    """For ligatures, full-width signs, and raised or lowered digits."""
    plain = unicodedata.normalize("NFKC", character)
    parts = [None] if plain == character else list(map(built, plain))
    if None in parts:
        return None
    kind = unicodedata.decomposition(character).partition(" ")[0]
    macro = {"<super>": r"\textsuperscript", "<sub>": r"\textsubscript"}.get(kind, "")
    return macro + "{" + "".join(f"{{{part}}}" for part in parts) + "}"
