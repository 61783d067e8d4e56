"""What differs between the shells of Windows and those of other systems."""

import re
import shlex
import sys


def on_windows() -> bool:
    return sys.platform == "win32"


def command_line(*arguments: object) -> str:
    """A command of plsmga to type. cmd.exe and PowerShell both take double quotes."""

    def quote(text: str) -> str:
        if not on_windows():
            return shlex.quote(text)
        return text if re.fullmatch(r"[\w./\\:-]+", text) else f'"{text}"'

    return " ".join(["plsmga", *(quote(str(argument)) for argument in arguments)])
