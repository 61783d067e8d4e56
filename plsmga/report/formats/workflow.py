"""GitHub Actions reads commands in a step's output, so users' text must not look like one."""

import os
import re


def under_github_actions() -> bool:
    return os.environ.get("GITHUB_ACTIONS") == "true"


def without_commands(line: str) -> str:
    """Breaks up what GitHub's runner takes for a command: :: at the start of a line, and ##[ anywhere."""
    return re.sub(r"^(\s*):(?=:)", r"\1: ", line).replace("##[", "## [")


def json_without_commands(text: str) -> str:
    """Escapes ##[ in JSON. It can occur only within strings, so the document's value stays."""
    return text.replace("##[", "##\\u005b")
