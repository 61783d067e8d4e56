"""Puts a run's files in place whole or not at all, and touches only files that plsmga wrote."""

import json
import os
import shutil
import zipfile
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from itertools import count
from pathlib import Path
from secrets import token_hex

from plsmga import SIGNATURE
from plsmga.errors import Diagnostic, InputError
from plsmga.store.catalogue import TABLES
from plsmga.store.names import RECORD, REPORTS
from plsmga.tables import BATCH_COLUMNS

_RESULT_NAMES = [*(f"{table}.csv" for table in TABLES), *(f"report.{report}" for report in REPORTS), RECORD]


def check_destination(out: Path, names: Iterable[str], inputs: Collection[Path], extras: Iterable[Path] = ()) -> None:
    """Refuse what `publish` would refuse; called before a long run too, so that none is wasted."""
    extras = list(extras)
    results, earlier = [out / name for name in names], _earlier_results(out)
    targets, protected = [*results, *extras], _identities(*inputs)
    help = "Choose another --out."
    for target in targets:
        place = next(folder for folder in target.absolute().parents if os.path.lexists(folder))
        if not place.is_dir() or not os.access(place, os.W_OK):
            raise InputError.of(f"Cannot write {target}: {place} is not a folder that can be written.", help)
        if _identities(target) & protected:
            raise InputError.of(f"Writing {target} would overwrite an input.", "Choose another place for it.")
        if target.is_dir() or (target in results and target.exists() and target not in earlier):
            raise InputError.of(f"{target} is in the way, and plsmga did not write it.", "Move it, or change --out.")
    if len(places := [target.resolve() for target in targets]) > len(set(places)):
        raise InputError.of("Two outputs would go to the same file.", "Give --junit and --depfile names of their own.")
    refuse_open_files(out, extras)


class FileInUse(InputError):
    """Windows lets no file be replaced while Excel has it open."""


def refuse_open_files(out: Path, extras: Iterable[Path] = ()) -> None:
    for path in (*_earlier_results(out), *filter(Path.is_file, extras)):
        try:
            path.open("r+b").close()
        except PermissionError as error:
            if os.access(path, os.W_OK):  # a file that is merely read-only can be replaced
                raise _in_use(path) from error


def _in_use(path: object) -> FileInUse:
    return FileInUse(Diagnostic(f"{path} is open in another program, such as Excel.", "Close it, and run again."))


def publish(
    out: Path, files: Mapping[str, bytes], inputs: Collection[Path], extras: Mapping[Path, bytes] | None = None
) -> list[Path]:
    """Replace the results in `out` by `files`, and write `extras` elsewhere along with them."""
    try:
        return _replace(out, files, inputs, extras or {})
    except FileInUse as error:
        spare = next(folder for n in count(1) if not os.path.lexists(folder := out / f"new-{n}"))
        _replace(spare, files, inputs, {})
        message = f"{error.diagnostics[0].message} The earlier results are unchanged, and the new ones are in {spare}."
        raise InputError.of(message, "Close it before the next run.") from error


def _replace(
    out: Path, files: Mapping[str, bytes], inputs: Collection[Path], extras: Mapping[Path, bytes]
) -> list[Path]:
    change = _Transaction()
    try:
        check_destination(out, files, inputs, extras)
        contents = {**extras, **{out / name: content for name, content in files.items()}}
        protected = _identities(*inputs)
        stale = [path for path in _earlier_results(out) if not _identities(path) & protected]
        for target, content in contents.items():
            change.stage(target, content)
        # The old run.json goes first and the new one comes last, so it vouches only for a whole folder.
        for old in sorted({*stale, *filter(Path.is_file, contents)}, key=lambda path: path.name != RECORD):
            change.set_aside(old)
        change.move_in()
    except BaseException as error:
        change.roll_back()
        if isinstance(error, PermissionError) and change.moves:
            raise _in_use(change.moves[-1][0]) from error
        if isinstance(error, OSError):
            message = f"Cannot write the results to {out}: {error.strerror or error}."
            help = "Earlier results are unchanged. Make room, or choose another --out."
            raise InputError.of(message, help) from error
        raise
    change.clean_up()
    if any(path.parent.name == "figures" for path in stale):
        with suppress(OSError):
            (out / "figures").rmdir()
    return list(contents)


class _Transaction:
    """New files are written beside their targets first; only renames, which need no room, follow."""

    def __init__(self) -> None:
        self.scratch: dict[Path, Path] = {}
        self.made_folders: list[Path] = []
        self.staged: dict[Path, Path] = {}
        self.moves: list[tuple[Path, Path]] = []

    def _beside(self, target: Path, prefix: str) -> Path:
        folder = target.parent
        if folder not in self.scratch:
            self.made_folders += reversed([f for f in (folder, *folder.parents) if not f.exists()])
            folder.mkdir(parents=True, exist_ok=True)
            # On Windows, files keep the owner-only permissions of a folder from `mkdtemp` when they leave it.
            self.scratch[folder] = folder / f".plsmga-{token_hex(8)}"
            self.scratch[folder].mkdir()
        return self.scratch[folder] / f"{prefix}-{target.name}"

    def _move(self, source: Path, target: Path) -> None:
        self.moves.append((source, target))
        source.replace(target)

    def stage(self, target: Path, content: bytes) -> None:
        if target.exists() and not target.is_file():
            target.write_bytes(content)  # a device or a pipe, such as /dev/stdout, cannot be replaced
            return
        self.staged[target] = self._beside(target, "new")
        self.staged[target].write_bytes(content)

    def set_aside(self, old: Path) -> None:
        self._move(old, self._beside(old, "old"))

    def move_in(self) -> None:
        for target, staged in self.staged.items():
            self._move(staged, target)

    def roll_back(self) -> None:
        for source, target in reversed(self.moves):
            if os.path.lexists(target) and not os.path.lexists(source):
                target.replace(source)
        self.clean_up()
        for folder in reversed(self.made_folders):
            with suppress(OSError):
                folder.rmdir()

    def clean_up(self) -> None:
        for folder in self.scratch.values():
            shutil.rmtree(folder, ignore_errors=True)


def _identities(*paths: Path) -> set[tuple[int, int]]:
    """The (device, inode) of each path that exists, which is the same under any of a file's names."""
    identities = set()
    for path in paths:
        with suppress(OSError):
            status = path.stat()
            identities.add((status.st_dev, status.st_ino))
    return identities


def _earlier_results(out: Path) -> list[Path]:
    """The files that run.json lists, or whose content shows that plsmga wrote them. The content is needed because make
    deletes run.json after a failed check."""
    listed = []
    with suppress(OSError, ValueError, KeyError, TypeError):
        listed = list(json.loads((out / RECORD).read_bytes())["files"])
    figures = [*sorted(out.glob("figures/*.svg")), *sorted(out.glob("figures/*.pdf"))]
    candidates = [*(out / name for name in _RESULT_NAMES), *figures]
    return [p for p in candidates if p.is_file() and (p.name in listed or _looks_like_ours(p))]


def _looks_like_ours(path: Path) -> bool:
    try:
        if path.suffix == ".pdf":
            return f"/Creator ({SIGNATURE})".encode() in path.read_bytes()
        if path.suffix in (".xlsx", ".docx"):
            with zipfile.ZipFile(path) as book:
                return SIGNATURE.encode() in book.read("docProps/core.xml")
        with path.open("rb") as file:
            start = file.read(2048).decode(errors="replace")
    except (OSError, KeyError, zipfile.BadZipFile):
        return False
    if path.suffix == ".csv":
        first_columns = ",".join(list(TABLES[path.stem].columns)[:5])
        return start.removeprefix(",".join(BATCH_COLUMNS) + ",").startswith(first_columns)
    # `touch run.json` is a common way to steer make, and an empty file holds nothing to lose.
    return not start or ('"plsmga"' if path.name == RECORD else SIGNATURE) in start


def replace_junit(path: Path, content: bytes) -> None:
    """Writes the JUnit file after an error. The inputs may be unknown then, so it overwrites only a JUnit file."""
    with suppress(OSError):
        earlier = path.is_file() and b"<testsuites" in path.read_bytes()[:200]
        if earlier or not (path.exists() or path.name in _RESULT_NAMES):
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)
