"""`plsmga init`."""

import os
import sys
from pathlib import Path

from plsmga.cli.shell import command_line
from plsmga.data.starter_spec import starter_spec
from plsmga.errors import InputError
from plsmga.report.formats.terminal import Terminal


def write_starter(data: Path, group_columns: list[str] | None, out: Path) -> None:
    try:
        as_written = Path(os.path.relpath(data.resolve(), out.parent.resolve()))
    except ValueError:  # on another drive
        as_written = data.resolve()
    content = starter_spec(data, group_columns, (data if data.is_absolute() else as_written).as_posix())
    try:
        out.parent.mkdir(parents=True, exist_ok=True)
        with out.open("xb") as file:
            file.write(content.encode(errors="backslashreplace"))
    except FileExistsError as error:
        raise InputError.of(f"{error.filename} exists already.", "Choose another --out, or remove it.") from error
    except OSError as error:
        raise InputError.of(f"Cannot write {out}: {error.strerror}.") from error
    terminal = Terminal(sys.stdout)
    terminal.prose(f"Wrote {out}. Check its guesses and write its paths. Next:")
    terminal.prose(command_line("validate", out), indent=2, wrap=False)
