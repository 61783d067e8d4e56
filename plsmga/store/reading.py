"""Reads a result folder back, whichever release wrote it."""

import json
from dataclasses import dataclass
from pathlib import Path

from plsmga.errors import InputError
from plsmga.spec.decoding import read_bytes
from plsmga.store.csv_tables import TextRow, read_table
from plsmga.store.names import FORMAT, RECORD
from plsmga.tables import COLUMNS


@dataclass(frozen=True)
class Folder:
    tables: dict[str, list[TextRow]]  # all that there are, without rows if the folder lacks them
    alpha: float | None  # if run.json says

    @property
    def predates_jackknife(self) -> bool:
        """Whether a release without that test wrote it. The columns tell, even if make has deleted run.json."""
        for table, column in (("estimates", "p_adjusted"), ("rejections", "rate_none")):
            if rows := self.tables[table]:
                return column not in rows[0]
        return False


def read_folder(folder: Path) -> Folder:
    if not any((folder / f"{table}.csv").is_file() for table in COLUMNS):
        what = "holds no result tables" if folder.is_dir() else "is not a folder"
        raise InputError.of(f"{folder} {what}.", "Give two folders that plsmga wrote.")
    alpha = _read_alpha(folder) if (folder / RECORD).exists() else None
    return Folder({table: read_table(folder / f"{table}.csv") for table in COLUMNS}, alpha)


def _read_alpha(folder: Path) -> float | None:
    """Refuses a format that it does not know."""
    try:
        record = json.loads(read_bytes(folder / RECORD, "record"))
        newer, alpha = record["format"] > FORMAT, record.get("spec", {}).get("alpha")
        if not newer:
            return alpha and float(alpha)
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        raise InputError.of(f"{folder / RECORD} is damaged: {error!r}.", "Run the analysis again.") from error
    raise InputError.of(f"{folder} has result format {record['format']}, from a later plsmga.", "Update plsmga.")
