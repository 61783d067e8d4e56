"""GitHub Actions reads commands in a step's output, so users' text must not look like one."""

import os
import re


def under_github_actions() -> bool:
    return os.environ.get("GITHUB_ACTIONS") == "true"


def without_commands(line: str) -> str:
    """The runner looks for :: at the start of a line, and for ##[ anywhere."""
    return re.sub(r"^(\s*):(?=:)", r"\1: ", line).replace("##[", "## [")


def json_without_commands(text: str) -> str:
    """The same document: these characters can occur only within its strings."""
    return text.replace("##[", "##\\u005b")
