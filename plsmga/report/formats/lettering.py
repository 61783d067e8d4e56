"""Warns of characters that a report cannot show."""

import unicodedata
from collections.abc import Iterator, Mapping, Sequence

from plsmga.document.figures.direction import has_right_to_left
from plsmga.errors import listing
from plsmga.report.document import Document
from plsmga.report.formats import printed, tex_text

_EAST_ASIAN = ("CJK", "HIRAGANA", "KATAKANA", "HANGUL", "BOPOMOFO", "IDEOGRAPHIC", "FULLWIDTH", "HALFWIDTH")


def lettering_warnings(document: Document, files: Mapping[str, bytes]) -> Iterator[str]:
    """For the document's files as they were rendered."""
    if files.keys() & {"report.html", "report.docx", "report.tex"}:
        yield from _of_figures(document, with_diagnostics="report.html" in files)
    if characters := tex_text.beyond_pdflatex(files.get("report.tex", b"").decode()):
        yield (
            f"pdfLaTeX may print {_named(characters)} in report.tex as codes. Compile it with LuaLaTeX or XeLaTeX,"
            " which use the installed fonts."
        )


def _of_figures(document: Document, *, with_diagnostics: bool) -> Iterator[str]:
    # Matplotlib is slow to import.
    from plsmga.document.figures.canvas import characters_in
    from plsmga.document.figures.fonts import JOINS_LETTERS, choose_fonts

    characters = characters_in(document.all_figures if with_diagnostics else printed.paper_figures(document))
    if missing := choose_fonts(characters).missing:
        yield (
            f"The figures show boxes for {_named(missing)}, as no installed font that they can use has these."
            f" Install {listing(dict.fromkeys(map(_font_for, missing)), separator=' and ')} (free at"
            " fonts.google.com/noto) and run again, or use other names."
        )
    if not JOINS_LETTERS and has_right_to_left("".join(characters)):
        yield (
            "The figures for Word and LaTeX show Arabic and Hebrew letters unjoined and from left to right."
            " Install Matplotlib 3.11 or later, and run again."
        )


def _named(characters: Sequence[str]) -> str:
    """With their codes, as the terminal may lack the font too."""
    return listing((f"{c} (U+{ord(c):04X})" for c in characters), 12)


def _font_for(character: str) -> str:
    name = unicodedata.name(character, "")
    if name.startswith(_EAST_ASIAN) or "\u3000" <= character <= "\u303f":
        return "Noto Sans CJK"
    if name and unicodedata.category(character)[0] in "LM" and not name.startswith(("LATIN", "GREEK", "CYRILLIC")):
        return f"Noto Sans {name.split()[0].capitalize()}"
    return "Noto Emoji" if unicodedata.east_asian_width(character) == "W" else "Noto Sans"
