"""`plsmga example`."""

import sys
from pathlib import Path

from plsmga.cli.shell import command_line
from plsmga.errors import InputError
from plsmga.report.formats.terminal import Terminal

_PACKAGE = Path(__file__).resolve().parents[1]
# A wheel carries the two files inside the package; a checkout has them beside it.
_HOME = _PACKAGE / "example" if (_PACKAGE / "example").is_dir() else _PACKAGE.parent


def example_command(folder: Path) -> None:
    spec = (_HOME / "specs/loyalty.yaml").read_bytes().replace(b"../sample_data/", b"")
    files = {folder / "loyalty.yaml": spec, folder / "loyalty.csv": (_HOME / "sample_data/loyalty.csv").read_bytes()}
    try:
        for path, content in files.items():
            if path.exists() and path.read_bytes() != content:
                raise InputError.of(f"{path} exists and differs from the example.", "Choose another folder.")
        folder.mkdir(parents=True, exist_ok=True)
        for path, content in files.items():
            path.write_bytes(content)
    except OSError as error:
        raise InputError.of(f"Cannot write the example to {folder}: {error.strerror}.") from error
    terminal = Terminal(sys.stdout)
    terminal.prose(f"Wrote a spec and its simulated data to {folder}. Next:")
    terminal.prose(command_line("run", folder / "loyalty.yaml"), indent=2, wrap=False)
