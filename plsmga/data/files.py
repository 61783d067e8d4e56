"""Opens a data file of any supported kind, telling the kind by its content."""

from collections.abc import Sequence
from hashlib import sha256
from pathlib import Path

from plsmga.data.delimited import read_delimited
from plsmga.data.frames import read_statistics_file
from plsmga.data.table import Table
from plsmga.errors import InputError
from plsmga.spec.decoding import read_bytes
from plsmga.spec.schema import Data

_UNSUPPORTED = {
    b"\xd0\xcf\x11\xe0": "an old Excel file (.xls), or one with a password",
    b"\x1f\x8b": "a compressed file",
    b"%PDF": "a PDF",
    b"PAR1": "a Parquet file",
}


def read_file(path: Path, wanted: Sequence[str] | None, options: Data, group: str = "") -> Table:
    """If several sheets have the wanted columns, the one named as `group` is taken."""
    content = read_bytes(path, "data file")
    for signature, what in _UNSUPPORTED.items():
        if content.startswith(signature):
            raise InputError.of(f"This is {what}.", "Save the data as CSV or .xlsx.", file=str(path))
    if content.startswith(b"PK\x03\x04"):
        from plsmga.data.workbook import read_workbook  # openpyxl is slow to import

        table = read_workbook(content, str(path), wanted, options, group)
    elif content.startswith((b"$FL2", b"$FL3")):
        table = read_statistics_file(path, "sav", wanted)
    elif content.startswith(b"<stata_dta>") or path.suffix.lower() == ".dta":
        table = read_statistics_file(path, "dta", wanted)
    else:
        table = read_delimited(content, str(path), wanted, options)
    table.sha256 = sha256(content).hexdigest()
    return table
