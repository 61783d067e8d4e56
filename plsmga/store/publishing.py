"""Puts a run's files in place whole or not at all, and touches only files that plsmga wrote."""

import os
import warnings
from collections.abc import Callable, Collection, Iterable, Mapping
from contextlib import suppress
from itertools import count
from pathlib import Path

from plsmga.errors import Diagnostic, InputError, listing
from plsmga.store.earlier_results import RESULT_NAMES, earlier_results, holds_a_run_of_its_own, looks_like_ours
from plsmga.store.names import RECORD
from plsmga.store.transaction import Transaction

Warn = Callable[[str], None]


class Obstacle(InputError):
    """A file that cannot be replaced: it is the user's own, or Excel has it open on Windows."""


def check_destination(out: Path, names: Iterable[str], inputs: Collection[Path], extras: Iterable[Path] = ()) -> None:
    """Refuse what `publish` would refuse; called before a long run too, so that none is wasted."""
    extras = list(extras)
    results, earlier = [out / name for name in names], earlier_results(out).files
    targets, protected = [*results, *extras], _identities(*inputs)
    help = "Choose another --out."
    for target in targets:
        place = next(folder for folder in target.absolute().parents if os.path.lexists(folder))
        if not place.is_dir() or not os.access(place, os.W_OK):
            raise InputError.of(f"Cannot write {target}: {place} is not a folder that can be written.", help)
        if _identities(target) & protected:
            raise InputError.of(f"Writing {target} would overwrite an input.", "Choose another place for it.")
    for folder in filter(holds_a_run_of_its_own, sorted({result.parent for result in results} - {out})):
        message = f"{folder} holds the results of another run, and this run's grouping would be written there."
        raise Obstacle.of(message, "Move or rename it, or change --out.")
    foreign = [t for t in results if os.path.lexists(t) and t not in earlier and not looks_like_ours(t)]
    if taken := [t for t in targets if t.is_dir() or t in foreign]:
        message = f"{taken[0]} is in the way, and is not as the last run of plsmga in this folder wrote it."
        message += f" The same goes for {listing(path.name for path in taken[1:])}." if taken[1:] else ""
        raise Obstacle.of(message, "Move or rename it, or change --out.")
    if len(places := [target.resolve() for target in targets]) > len(set(places)):
        raise InputError.of("Two outputs would go to the same file.", "Give --junit and --depfile names of their own.")
    refuse_open_files(out, extras)


def refuse_open_files(out: Path, extras: Iterable[Path] = ()) -> None:
    for path in (*earlier_results(out).files, *filter(Path.is_file, extras)):
        try:
            path.open("r+b").close()
        except PermissionError as error:
            if os.access(path, os.W_OK):  # a file that is merely read-only can be replaced
                raise _in_use(path) from error


def _in_use(path: object) -> Obstacle:
    return Obstacle(Diagnostic(f"{path} is open in another program, such as Excel.", "Close it, and run again."))


def publish(
    out: Path,
    files: Mapping[str, bytes],
    inputs: Collection[Path],
    extras: Mapping[Path, bytes] | None = None,
    warn: Warn = warnings.warn,
) -> list[Path]:
    """Replace the results in `out` by `files`, and write `extras` elsewhere along with them."""
    try:
        return _replace(out, files, inputs, extras or {}, warn)
    except Obstacle as error:
        spare, (cause,) = _unused_folder(out, "new"), error.diagnostics
        _replace(spare, files, inputs, {}, warn)
        message = f"{cause.message} The earlier results are unchanged, and the new ones are in {spare}."
        raise InputError.of(message, cause.help) from error


def _unused_folder(out: Path, prefix: str) -> Path:
    return next(folder for n in count(1) if not os.path.lexists(folder := out / f"{prefix}-{n}"))


def _replace(
    out: Path, files: Mapping[str, bytes], inputs: Collection[Path], extras: Mapping[Path, bytes], warn: Warn
) -> list[Path]:
    change = Transaction()
    try:
        check_destination(out, files, inputs, extras)
        contents = {**extras, **{out / name: content for name, content in files.items()}}
        earlier, protected = earlier_results(out), _identities(*inputs)
        stale = [path for path in earlier.files if path not in contents and not _identities(path) & protected]
        linked = [path for path in stale if not path.parent.resolve().is_relative_to(out.resolve())]
        # Beside the new results, an old table would pass for one of them. So what may not be deleted is moved.
        unsure = [path for path in stale if not (earlier.are_recorded or path in linked or path.name == RECORD)]
        # A file in the way that plsmga signed is an old result that no record lists, or the user's copy of one.
        in_the_way = (out / name for name in files if (out / name).is_file() and not earlier.vouch_for(out / name))
        unsure += [path for path in in_the_way if path.name != RECORD and path.read_bytes() != contents[path]]
        obsolete = {*stale, *filter(Path.is_file, contents)} - {*linked, *unsure}
        for target, content in contents.items():
            change.stage(target, content)
        # The old run.json goes first and the new one comes last, so it vouches only for a whole folder.
        for old in sorted(obsolete, key=lambda path: path != out / RECORD):
            change.set_aside(old)
        shelf = _unused_folder(out, "earlier")
        for old in unsure:
            change.keep_as(old, shelf / old.relative_to(out))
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
    for folder in {path.parent for path in stale if path not in linked} - {out}:
        with suppress(OSError):  # it is not empty
            folder.rmdir()
    if unsure:
        moved = listing(path.relative_to(out).as_posix() for path in unsure)
        warn(
            f"Moved {moved} to {shelf}. They are not this run's results, and no"
            f" {RECORD} shows that they were the last run's. Delete them if you do not need them."
        )
    if linked:
        warn(
            f"Left the earlier run's {listing(path.name for path in linked)} in {linked[0].parent}, which links to"
            " another folder. They do not show the new results; delete them if you do not need them."
        )
    return list(contents)


def _identities(*paths: Path) -> set[tuple[int, int]]:
    """The (device, inode) of each path that exists, which is the same under any of a file's names."""
    identities = set()
    for path in paths:
        with suppress(OSError):
            status = path.stat()
            identities.add((status.st_dev, status.st_ino))
    return identities


def replace_junit(path: Path, content: bytes) -> None:
    """Writes the JUnit file after an error. The inputs may be unknown then, so it overwrites only a JUnit file."""
    with suppress(OSError):
        earlier = path.is_file() and b"<testsuites" in path.read_bytes()[:200]
        if earlier or not (path.exists() or path.name in RESULT_NAMES):
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)
