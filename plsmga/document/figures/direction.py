"""Keeps a path's arrow pointing the right way between names that are written from right to left."""

import unicodedata


def has_right_to_left(text: str) -> bool:
    return not text.isascii() and any(unicodedata.bidirectional(character) in ("R", "AL") for character in text)


def with_fixed_arrows(text: str) -> str:
    """Without a left-to-right mark, two Arabic names would swap places while the arrow between them stays."""
    return text.replace("→", "\u200e→") if "→" in text and has_right_to_left(text) else text
