"""A study's finished chunks on disk, one JSON line each, so that it can resume."""

import json
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from plsmga.errors import InputError
from plsmga.simulation.tally import Tally

FILE_NAME = ".plsmga-progress.jsonl"


class Checkpoint:
    """The first line names the study; a file that names another is started afresh."""

    def __init__(self, folder: Path, fingerprint: str) -> None:
        self.path = folder / FILE_NAME
        self._header = f"{fingerprint}\n".encode()
        self._good_bytes = 0

    def finished(self) -> Iterator[Tally]:
        """Stops at a line that an interruption cut short; `append` writes over it."""
        with suppress(OSError, ValueError, TypeError, KeyError), self.path.open("rb") as file:
            if file.readline() != self._header:
                return
            self._good_bytes = len(self._header)
            for line in file:
                if not line.endswith(b"\n"):
                    return
                tally = Tally.from_json(json.loads(line))
                self._good_bytes += len(line)
                yield tally

    def append(self, tally: Tally) -> None:
        line = (b"" if self._good_bytes else self._header) + json.dumps(tally.to_json()).encode() + b"\n"
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            with self.path.open("ab") as file:
                file.truncate(self._good_bytes)
                file.write(line)
        except OSError as error:
            help = "Make room or choose another --out; the study resumes from what was saved."
            raise InputError.of(f"Cannot write {self.path}: {error.strerror}.", help) from error
        self._good_bytes += len(line)

    def remove(self) -> None:
        self.path.unlink(missing_ok=True)
