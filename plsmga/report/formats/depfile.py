"""The inputs of a run as make's prerequisites."""

import os
import re
from collections.abc import Sequence
from pathlib import Path


def depfile(target: Path, inputs: Sequence[Path]) -> bytes:
    """Each input also gets an empty rule, so that make goes on when one is removed."""

    def name(path: Path) -> str:
        return re.sub(r"[ #:*?\[\]]", r"\\\g<0>", path.as_posix()).replace("$", "$$")

    rules = [" ".join([f"{name(target)}:", *map(name, inputs)]), *(f"{name(path)}:" for path in inputs)]
    return os.fsencode("\n".join(rules) + "\n")
