"""Prepares a workbook's content for the parser, and notes what the parser does not tell about each sheet."""

import io
import posixpath
import re
import struct
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from html import unescape
from xml.etree import ElementTree

from plsmga import limits
from plsmga.data.formats.archives import Zip
from plsmga.data.formats.office_container import stream_parts
from plsmga.data.formats.sheet_gaps import (
    Layout,
    TooScattered,
    without_gaps_ods,
    without_gaps_xls,
    without_gaps_xlsb,
    without_gaps_xlsx,
    xls_records,
)
from plsmga.data.formats.xlsx_cells import Place, unreadable_cells
from plsmga.errors import InputError

_ODS_SHEET = re.compile(rb"""(?=<table:table\s)""")
_ODS_TITLE = re.compile(rb"""table:name=(["'])(.*?)\1""")
# The records of [MS-XLS] that start a workbook of Excel 97 or later, name a sheet, and encrypt the rest.
_XLS_97, _XLS_SHEET, _XLS_PASSWORD = b"\x09\x08\x10\x00\x00\x06", 0x85, 0x2F
# A sheet in [MS-XLSB]: the record's type, size, visibility and number, and then the length of its relation's id.
_XLSB_SHEET = re.compile(rb"\x9c\x01[\x80-\xff]?[\x00-\x7f][\0-\2]\0\0\0..\0\0(?=.\0\0\0)", re.DOTALL)


@dataclass
class Package:
    content: bytes
    parsed_at_once: bool  # the sheets of .xls and .ods are all parsed on opening
    layouts: dict[str, Layout] = field(default_factory=dict)  # by title
    unreadable: dict[str, dict[Place, str]] = field(default_factory=dict)


def open_package(content: bytes, file: str) -> Package:
    if not content.startswith(b"PK"):
        return _xls_package(content)
    archive, replaced = Zip(content, file), dict[str, bytes]()
    package = Package(content, parsed_at_once="content.xml" in archive.names)

    def without_gaps(title: str, sheet: bytes, remove_gaps: Callable[[bytes], tuple[bytes, Layout]]) -> bytes:
        try:
            sheet, package.layouts[title] = remove_gaps(sheet)
        except TooScattered:
            message = f"The values of the sheet {title} are scattered over more than {limits.SHEET_CELLS:,} cells."
            raise InputError.of(message, "Clear the stray cells, or save the data as CSV.", file=file) from None
        return sheet

    for title, member in _sheet_members(archive).items():
        sheet, is_binary = archive.read(member), member.endswith(".bin")
        if not is_binary:
            package.unreadable[title] = unreadable_cells(sheet)
        if (smaller := without_gaps(title, sheet, without_gaps_xlsb if is_binary else without_gaps_xlsx)) != sheet:
            replaced[member] = smaller
    if "content.xml" in archive.names:
        start, *sheets = _ODS_SHEET.split(archive.read("content.xml"))
        compact = [without_gaps(_ods_title(sheet), sheet, without_gaps_ods) for sheet in sheets]
        if compact != sheets:
            replaced["content.xml"] = b"".join([start, *compact])
    if replaced or archive.has_backslashes:
        package.content = archive.repacked(replaced)
    return package


def _xls_package(content: bytes) -> Package:
    package, parts = Package(content, parsed_at_once=True), stream_parts(content, "Workbook")
    stream = b"".join(content[part] for part in parts)
    opening = list(xls_records(stream)) if stream.startswith(_XLS_97) else []
    if any(kind == _XLS_PASSWORD for kind, _ in opening):
        return package
    edited = bytearray(stream)
    for sheet in (stream[body] for kind, body in opening if kind == _XLS_SHEET):
        start, is_wide = struct.unpack_from("<I3x?", sheet)
        title = sheet[8:].decode("utf-16-le" if is_wide else "latin-1", "replace")
        edited[start:], package.layouts[title] = without_gaps_xls(bytes(edited[start:]))
    if edited != stream:
        container, source = bytearray(content), io.BytesIO(edited)
        for part in parts:
            container[part] = source.read(part.stop - part.start)
        package.content = bytes(container)
    return package


def _ods_title(sheet: bytes) -> str:
    return unescape(title[2].decode()) if (title := _ODS_TITLE.search(sheet)) else ""


def _sheet_members(archive: Zip) -> dict[str, str]:
    """Each sheet's file in an .xlsx or .xlsb, by its title. As for Excel, the case of a file's name does not count."""
    members = {name.lower(): name for name in archive.names}
    for book, sheets_in in (("workbook.xml", _xlsx_sheets), ("workbook.bin", _xlsb_sheets)):
        if f"xl/{book}" in members and f"xl/_rels/{book}.rels" in members:
            relations = ElementTree.fromstring(archive.read(members[f"xl/_rels/{book}.rels"]))
            paths = {relation.get("Id"): _member_path(relation.get("Target", "")) for relation in relations}
            sheets = sheets_in(archive.read(members[f"xl/{book}"]))
            return {title: members[paths[id]] for title, id in sheets if paths.get(id) in members}
    return {}


def _member_path(target: str) -> str:
    target = target.replace("\\", "/").lower()
    return target if target.startswith("xl/") else posixpath.normpath(posixpath.join("/xl", target)).lstrip("/")


def _xlsx_sheets(book: bytes) -> Iterator[tuple[str, str]]:
    """Each sheet's title, and the id of the relation that names its file."""
    for sheet in ElementTree.fromstring(book).iterfind(".//{*}sheet"):
        yield from ((sheet.get("name", ""), value) for key, value in sheet.items() if key.endswith("}id"))


def _xlsb_sheets(book: bytes) -> Iterator[tuple[str, str]]:
    def text_at(at: int) -> tuple[str, int]:
        end = at + 4 + 2 * int.from_bytes(book[at : at + 4], "little")
        return book[at + 4 : end].decode("utf-16-le", "replace"), end

    for record in _XLSB_SHEET.finditer(book):
        relation, end = text_at(record.end())
        yield text_at(end)[0], relation
