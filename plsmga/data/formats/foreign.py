"""Formats that are not read. Each is named, with how to save its data."""

import re
from collections.abc import Sequence

from plsmga.data.formats.office_container import has_stream
from plsmga.errors import InputError

_EXPORT = "Export the answers from the survey tool as CSV or .xlsx."
_COPY = "Copy the table into a spreadsheet, and save that as CSV or .xlsx."
_UNPACK = "Unpack it, or pack the data as .zip."
_SAVE_IN = "Open it in {}, and save or export the data as CSV."
_TEXT_START = rb"(?i)(\xef\xbb\xbf)?\s*"

# By how the content starts: what it is, and what to do.
_BY_START = {
    rb"%PDF": ("a PDF", _EXPORT),
    rb"\{\\rtf": ("an RTF document", _COPY),
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a": ("a picture", _EXPORT),
    rb"7z\xbc\xaf": ("a 7-Zip archive", _UNPACK),
    rb"Rar!\x1a": ("a RAR archive", _UNPACK),
    rb"(?s).{257}ustar[\0 ]": ("a tar archive", _UNPACK),
    rb"\x28\xb5\x2f\xfd": ("a Zstandard archive", _UNPACK),
    rb"\0{12}\xc2\xea\x81\x60|HEADER RECORD\*{7}": ("SAS data", _SAVE_IN.format("SAS")),
    rb"(?s).{40}ASCII SPSS PORT FILE": ("an SPSS portable file", "Save it in SPSS as .sav."),
    rb"(?s).{8}ENCRYPTED": ("an SPSS file with a password", "Save a copy without one."),
    rb"SQLite format 3": ("an SQLite database", "Export the table as CSV."),
    rb"(?s).{4}Standard (Jet|ACE) DB": ("an Access database", _SAVE_IN.format("Access")),
    rb"ARROW1|FEA1\0": ("a Feather file", "Save it as Parquet or CSV."),
    rb"MATLAB \d\.\d MAT": ("MATLAB data", _SAVE_IN.format("MATLAB")),
    rb"\x89HDF": ("an HDF5 file", "Save the table as Parquet or CSV."),
    rb"\x93NUMPY|\x80[\x02-\x05]": ("a NumPy or pickle file", "Save it as CSV, or give plsmga.run a DataFrame."),
    _TEXT_START + rb"<(!doctype html|html|table|meta)\b": ("a web page", _SAVE_IN.format("a spreadsheet program")),
    _TEXT_START + rb"<\?xml": ("XML", "If Excel opens it, save it there as .xlsx. " + _EXPORT),
    _TEXT_START + rb'(\[\s*)?\{\s*"': ("JSON", _EXPORT),
}
# By a file within a zip.
_BY_MEMBER = {
    r"word/document\.xml": ("a Word document", _COPY),
    r"ppt/presentation\.xml": ("a PowerPoint file", _COPY),
    r"Index/.*\.iwa": ("an Apple Numbers file", _SAVE_IN.format("Numbers")),
    r"data\.bin|internal\.sqlite": ("a jamovi or JASP file", _SAVE_IN.format("that program")),
    r"encrypted-package": ("an OpenDocument file with a password", "Save a copy without one."),
    r"outputViewer\d+.*\.xml": ("SPSS output", "Save the data window as .sav."),
}


def refuse_by_start(content: bytes, file: str) -> None:
    for start, (what, help) in _BY_START.items():
        if re.match(start, content[:1024]):
            raise InputError.of(f"This is {what}, which plsmga does not read.", help, file=file)
    if has_stream(content, "EncryptedPackage"):
        help = "Open it in Excel, and save a copy without the password or label, or save the data as CSV."
        raise InputError.of("This workbook has a password, or a label that encrypts it.", help, file=file)
    if has_stream(content, "WordDocument"):
        raise InputError.of("This is a Word document, which plsmga does not read.", _COPY, file=file)


def refuse_by_members(names: Sequence[str], file: str) -> None:
    for member, (what, help) in _BY_MEMBER.items():
        if any(re.fullmatch(member, name) for name in names):
            raise InputError.of(f"This is {what}, which plsmga does not read.", help, file=file)


def refuse_if_binary(content: bytes, file: str) -> None:
    """Refuses content with many control characters. Zeros do not count, as UTF-16 has them too."""
    start = content[:4096]
    unprintable = re.findall(rb"[\x01-\x08\x0e-\x19]", start)
    if not start.startswith((b"\xff\xfe", b"\xfe\xff")) and len(unprintable) > len(start) / 50:
        message = "This is not text, nor any format that plsmga knows."
        raise InputError.of(message, "Save it as CSV or .xlsx.", file=file)
