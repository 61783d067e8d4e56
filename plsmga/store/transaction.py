"""Changes several files so that all of it can be undone."""

import os
import shutil
from contextlib import suppress
from pathlib import Path
from secrets import token_hex


class Transaction:
    """New files are written beside their targets first; only renames, which need no room, follow."""

    def __init__(self) -> None:
        self.scratch: dict[Path, Path] = {}
        self.made_folders: list[Path] = []
        self.staged: dict[Path, Path] = {}
        self.moves: list[tuple[Path, Path]] = []

    def _make(self, folder: Path) -> None:
        self.made_folders += reversed([f for f in (folder, *folder.parents) if not f.exists()])
        folder.mkdir(parents=True, exist_ok=True)

    def _beside(self, target: Path, prefix: str) -> Path:
        folder = target.parent
        if folder not in self.scratch:
            self._make(folder)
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

    def keep_as(self, old: Path, place: Path) -> None:
        self._make(place.parent)
        self._move(old, place)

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
