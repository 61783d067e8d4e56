"""Finds the errors and uncalculated formulas of an .xlsx sheet, which the workbook parser reads as empty cells."""

import re

from plsmga.data.formats.sheet_gaps import column_position

# (row from 1, column from 0)
Place = tuple[int, int]
UNCALCULATED = "="

_TAG = rb"(?:\w+:)?"
_FORMULA_OR_ERROR = re.compile(
    rb"<" + _TAG + rb'c (?=[^>]*\bt="e"|[^>]*(?<!/)>\s*<' + _TAG + rb"f\b)([^>]*)(?<!/)>(.*?)</" + _TAG + rb"c>",
    re.DOTALL,
)
_VALUE = re.compile(rb"<" + _TAG + rb"v(?: [^>]*)?>([^<]+)<")


def unreadable_cells(xml: bytes) -> dict[Place, str]:
    """Each error's text, and UNCALCULATED for a formula without a value."""
    cells = {}
    for attributes, inner in _FORMULA_OR_ERROR.findall(xml):
        place, value = re.search(rb'\br="([A-Z]+)([0-9]+)"', attributes), _VALUE.search(inner)
        # A formula whose saved result is empty text has the type of text.
        if place and (b't="e"' in attributes if value else not re.search(rb't="(str|s|inlineStr)"', attributes)):
            text = value[1].decode(errors="replace") if value else UNCALCULATED
            cells[int(place[2]), column_position(place[1])] = text
    return cells
