"""Inspects an .xlsx file before the workbook parser does. That parser reads errors and uncalculated formulas as empty
cells, and allocates memory for every cell up to the farthest value."""

import io
import posixpath
import re
import zipfile
from xml.etree import ElementTree

from plsmga import limits
from plsmga.errors import InputError

# (row from 1, column from 0)
Place = tuple[int, int]
UNCALCULATED = "="

_TAG = rb"(?:\w+:)?"
_FILLED = re.compile(rb"<" + _TAG + rb'c [^>]*?\br="([A-Z]+)([0-9]+)"[^>]*(?<!/)>\s*<(?!/)')
_FORMULA_OR_ERROR = re.compile(
    rb"<" + _TAG + rb'c (?=[^>]*\bt="e"|[^>]*(?<!/)>\s*<' + _TAG + rb"f\b)([^>]*)(?<!/)>(.*?)</" + _TAG + rb"c>",
    re.DOTALL,
)
_VALUE = re.compile(rb"<" + _TAG + rb"v(?: [^>]*)?>([^<]+)<")


def unreadable_cells(content: bytes, file: str) -> dict[str, dict[Place, str]]:
    """By sheet: each error's text, and UNCALCULATED for a formula without a value. Other formats give none."""
    if not content.startswith(b"PK"):
        return {}
    with zipfile.ZipFile(io.BytesIO(content)) as package:
        return {title: _unreadable_in(package.read(member), title, file) for title, member in _sheets(package).items()}


def _sheets(package: zipfile.ZipFile) -> dict[str, str]:
    """Each sheet's file in the zip, by its title."""
    members = set(package.namelist())
    if not {"xl/workbook.xml", "xl/_rels/workbook.xml.rels"} <= members:
        return {}
    relations = ElementTree.fromstring(package.read("xl/_rels/workbook.xml.rels"))
    targets = {r.get("Id"): posixpath.join("/xl", r.get("Target", "")).lstrip("/") for r in relations}
    return {
        sheet.get("name", ""): targets[value]
        for sheet in ElementTree.fromstring(package.read("xl/workbook.xml")).iterfind(".//{*}sheet")
        for key, value in sheet.items()
        if key.endswith("}id") and targets.get(value) in members
    }


def _unreadable_in(xml: bytes, title: str, file: str) -> dict[Place, str]:
    letters, last_row = set(), 0
    for cell in _FILLED.finditer(xml):
        letters.add(cell[1])
        last_row = int(cell[2])
    if last_row * (1 + max(map(_column, letters), default=0)) > limits.SHEET_CELLS:
        last_column = max(letters, key=_column).decode()
        raise InputError.of(
            f"The sheet {title} has values as far as column {last_column} and row {last_row:,}; the limit is"
            f" {limits.SHEET_CELLS:,} cells.",
            "Clear the stray cell, or save the sheet as CSV.",
            file=file,
        )
    cells = {}
    for attributes, inner in _FORMULA_OR_ERROR.findall(xml):
        place, value = re.search(rb'\br="([A-Z]+)([0-9]+)"', attributes), _VALUE.search(inner)
        # A formula whose saved result is empty text has the type of text.
        if place and (b't="e"' in attributes if value else not re.search(rb't="(str|s|inlineStr)"', attributes)):
            cells[int(place[2]), _column(place[1])] = value[1].decode(errors="replace") if value else UNCALCULATED
    return cells


def _column(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**power for power, letter in enumerate(reversed(letters))) - 1
