"""Finds installed fonts for the characters that Matplotlib's own font lacks."""

import logging
import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import NamedTuple

import matplotlib
from matplotlib import font_manager
from matplotlib.font_manager import FontProperties, fontManager

MAIN_FONT = "DejaVu Sans"
# Tried before all others, as they suit the main font.
PREFERRED_FONTS = ["Microsoft YaHei", "Malgun Gothic", "Arial Unicode MS", "Noto Sans CJK JP", "Nirmala UI"]
JOINS_LETTERS = matplotlib.__version_info__ >= (3, 11)


class FontChoice(NamedTuple):
    families: list[str]  # needed beside the main font
    missing: list[str]  # the characters that no installed font has


def choose_fonts(text: Iterable[str]) -> FontChoice:
    visible = (c for c in sorted(set(text)) if not c.isascii() and not _is_invisible(c))
    missing, families = [c for c in visible if not _drawn_by(MAIN_FONT, c)], []
    while missing:
        # The font that has the most of them, so that a word is not pieced together from several.
        drawn = {family: _drawn_by(family, "".join(missing)) for family in _installed_families()}
        best = max(drawn, key=lambda family: len(drawn[family]), default=None)
        if best is None or not drawn[best]:
            break
        families.append(best)
        missing = [c for c in missing if c not in drawn[best]]
    return FontChoice(families, missing)


@contextmanager
def quiet_font_search() -> Iterator[None]:
    """Matplotlib would log each font that lacks the weight that it asks for."""
    log = logging.getLogger(font_manager.__name__)
    level = log.level
    log.setLevel(logging.ERROR)
    try:
        yield
    finally:
        log.setLevel(level)


def _is_invisible(character: str) -> bool:
    return unicodedata.category(character) == "Cf" or unicodedata.name(character, "").startswith("VARIATION SELECTOR")


@cache
def _drawn_by(family: str, characters: str) -> str:
    with suppress(OSError, RuntimeError, ValueError), quiet_font_search():  # the font was removed or is damaged
        file = fontManager.findfont(FontProperties(family=[family]), fallback_to_default=False)
        font = font_manager.get_font(file)
        return "".join(c for c in characters if font.get_char_index(ord(c)))
    return ""


@cache
def _installed_families() -> list[str]:
    # Matplotlib lists the fonts only once, and would overlook one that was installed on our advice.
    for file in sorted(set(font_manager.findSystemFonts()) - {font.fname for font in fontManager.ttflist}):
        with suppress(OSError, RuntimeError, ValueError):  # it cannot use fonts of bitmaps, such as coloured emoji
            fontManager.addfont(file)
    # Its own further fonts are for formulas, and the last resorts draw a box for every character.
    fonts = (font for font in fontManager.ttflist if not Path(font.fname).is_relative_to(matplotlib.get_data_path()))
    names = {font.name for font in fonts if "lastresort" not in font.name.replace(" ", "").lower()}
    return sorted(names, key=lambda name: (name not in PREFERRED_FONTS, "Sans" not in name, name))
