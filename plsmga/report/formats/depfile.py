"""The inputs of a run as make's prerequisites."""

import os
import re
from collections.abc import Sequence
from pathlib import Path


def depfile(target: Path, inputs: Sequence[Path]) -> bytes:
    """A make rule for `target`. Each input also gets an empty rule, so that make goes on when one is removed."""

    def name(path: Path) -> str:
        escaped = re.sub(r"[ #:*?\[\]]|(?P<wild>[;|=%\\\t\r\n]|^~)", _escape, path.as_posix())
        return escaped.replace("$", "$$")

    rules = [" ".join([f"{name(target)}:", *map(name, inputs)]), *(f"{name(path)}:" for path in inputs)]
    return os.fsencode("\n".join(rules) + "\n")


def _escape(match: re.Match[str]) -> str:
    """Some characters have no escape that holds in both targets and prerequisites. A wildcard matches them."""
    return "?" if match["wild"] else f"\\{match[0]}"
