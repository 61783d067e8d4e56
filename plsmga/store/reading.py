"""Reads a result folder back, whichever release wrote it."""

import json
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from plsmga.errors import InputError
from plsmga.spec.decoding import read_bytes
from plsmga.store.catalogue import TABLES
from plsmga.store.csv_tables import TextRow, read_table
from plsmga.store.names import FORMAT, RECORD


@dataclass(frozen=True)
class Folder:
    tables: dict[str, list[TextRow]]  # every known table; empty if the folder lacks it
    alpha: float | None  # if run.json says
    has_notes: bool = False  # in run.json, as from release 0.3.0 on

    @property
    def predates_jackknife(self) -> bool:
        """Whether it is from a release without the jackknife test. The columns tell, as make may delete run.json."""
        for table, column in (("estimates", "p_adjusted"), ("rejections", "rate_none")):
            if rows := self.tables[table]:
                return column not in rows[0]
        return False

    @cached_property
    def sum_scales(self) -> set[str]:
        """The constructs in mode sum, known by having Cronbach's alpha but no rho_A."""
        quality, names = self.tables["quality"], ("cronbach_alpha", "rho_a")
        alpha, rho = ({row["construct"] for row in quality if row["measure"] == name} for name in names)
        return alpha - rho

    @property
    def predates_sensitivity(self) -> bool:
        """Whether it seems to be from a release without the sensitivity checks."""
        columns = (("differences", "robust"), ("invariance", "p_all_constructs"))
        return not (self.has_notes or any(column in row for table, column in columns for row in self.tables[table][:1]))


def read_folder(folder: Path) -> Folder:
    if not any((folder / f"{table}.csv").is_file() for table in TABLES):
        what = "holds no result tables" if folder.is_dir() else "is not a folder"
        raise InputError.of(f"{folder} {what}.", "Give two folders that plsmga wrote.")
    alpha, has_notes = _read_record(folder) if (folder / RECORD).exists() else (None, False)
    return Folder({table: read_table(folder / f"{table}.csv") for table in TABLES}, alpha, has_notes)


def _read_record(folder: Path) -> tuple[float | None, bool]:
    """The alpha in run.json, and whether that file has notes. Refuses the format of a later release."""
    try:
        record = json.loads(read_bytes(folder / RECORD, "record"))
        newer, alpha = record["format"] > FORMAT, record.get("spec", {}).get("alpha")
        if not newer:
            return alpha and float(alpha), "notes" in record
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        raise InputError.of(f"{folder / RECORD} is damaged: {error!r}.", "Run the analysis again.") from error
    raise InputError.of(f"{folder} has result format {record['format']}, from a later plsmga.", "Update plsmga.")
