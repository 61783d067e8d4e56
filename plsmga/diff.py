"""Compares two result folders: which values moved, and which decisions flipped."""

import csv
import io
import json
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

from plsmga.encoding import read_bytes
from plsmga.errors import InputError
from plsmga.names import NUMBER
from plsmga.tables import COLUMNS, FLAG_COLUMNS, FORMAT, KEY_COLUMNS, VERDICTS

Key = tuple[str, ...]


@dataclass(frozen=True)
class Change:
    table: str
    row: str
    column: str
    old: str
    new: str

    @property
    def shift(self) -> float | None:
        both = NUMBER.fullmatch(self.old) and NUMBER.fullmatch(self.new)
        return float(self.new) - float(self.old) if both else None


@dataclass
class Differences:
    compared: int = 0
    flipped: list[Change] = field(default_factory=list)
    moved: list[Change] = field(default_factory=list)
    unmatched: list[tuple[str, str, str]] = field(default_factory=list)  # (table, row, only in: OLD or NEW)
    additions: list[tuple[str, str]] = field(default_factory=list)  # (table, only in): the other release lacked them

    def __bool__(self) -> bool:
        return bool(self.flipped or self.moved or self.unmatched)


def compare_folders(old: Path, new: Path, tolerance: float) -> Differences:
    alphas = _open_folder(old), _open_folder(new)
    found, early = Differences(), {"OLD": _predates_jackknife(old), "NEW": _predates_jackknife(new)}
    for table in COLUMNS:
        before, after = _read(old / f"{table}.csv"), _read(new / f"{table}.csv")
        for side, own, other, other_side in (("OLD", before, after, "NEW"), ("NEW", after, before, "OLD")):
            for key in (key for key in own if key not in other):
                if not early[other_side] or (table != "differences" and own[key].get("test") != "jackknife"):
                    found.unmatched.append((table, _label(key), side))
                elif (table, side) not in found.additions:
                    found.additions.append((table, side))
        for key in (key for key in before if key in after):
            rows = [
                row | _decisions(table, row, alpha)
                for row, alpha in zip((before[key], after[key]), alphas, strict=True)
            ]
            # A column that only one release writes is no change of a result.
            for column in (c for c in rows[0] if c in rows[1] and c not in KEY_COLUMNS):
                change = Change(table, _label(key), column, rows[0][column], rows[1][column])
                found.compared += column in before[key]
                if change.old == change.new or (change.shift is not None and abs(change.shift) <= tolerance):
                    continue
                decision = column in FLAG_COLUMNS or column in VERDICTS or column not in before[key]
                (found.flipped if decision else found.moved).append(change)
    found.moved.sort(key=lambda change: -abs(change.shift or float("inf")))
    return found


def _predates_jackknife(folder: Path) -> bool:
    """Whether a release without the jackknife test wrote it. The columns tell, even if make has deleted run.json."""
    for table, column in (("estimates", "p_adjusted"), ("rejections", "rate_none")):
        if rows := _read(folder / f"{table}.csv"):
            return column not in next(iter(rows.values()))
    return False


def _decisions(table: str, row: dict[str, str], alpha: float | None) -> dict[str, str]:
    """What a reader concludes from rows that have no column for it."""
    numbers = {column: float(text) for column, text in row.items() if NUMBER.fullmatch(text)}
    if table == "estimates" and alpha and "p" in numbers:
        return {"p <= alpha": str(numbers["p"] <= alpha).lower()}
    if table == "intervals" and {"lower", "upper"} <= numbers.keys():
        return {"excludes 0": str(not numbers["lower"] <= 0 <= numbers["upper"]).lower()}
    return {}


def _open_folder(folder: Path) -> float | None:
    """Check that it holds results of a known format, and return their alpha if it says."""
    if not any((folder / f"{table}.csv").is_file() for table in COLUMNS):
        what = "holds no result tables" if folder.is_dir() else "is not a folder"
        raise InputError.of(f"{folder} {what}.", "Give two folders that plsmga wrote.")
    if not (folder / "run.json").exists():
        return None
    try:
        record = json.loads(read_bytes(folder / "run.json", "record"))
        newer, alpha = record["format"] > FORMAT, record.get("spec", {}).get("alpha")
        if not newer:
            return alpha and float(alpha)
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        raise InputError.of(f"{folder / 'run.json'} is damaged: {error!r}.", "Run the analysis again.") from error
    raise InputError.of(f"{folder} has result format {record['format']}, from a later plsmga.", "Update plsmga.")


def _read(path: Path) -> dict[Key, dict[str, str]]:
    if not path.exists():
        return {}
    try:
        reader = csv.DictReader(io.StringIO(read_bytes(path, "table").decode("utf-8-sig"), newline=""))
        rows = list(reader)
    except (UnicodeError, csv.Error) as error:
        raise InputError.of(f"{path} is not a table as plsmga writes it: {error}.") from error
    keys = [column for column in reader.fieldnames or () if column in KEY_COLUMNS]
    if not keys or any(None in row or None in row.values() for row in rows):
        raise InputError.of(f"{path} is not a table as plsmga writes it.", "Was it saved again in a spreadsheet?")
    seen: Counter[Key] = Counter()
    table = {}
    for row in rows:
        key = tuple(row[column] for column in keys)
        seen[key] += 1
        table[(*key, f"({seen[key]})" if seen[key] > 1 else "")] = row
    return table


def _label(key: Key) -> str:
    return " | ".join(filter(None, key))
