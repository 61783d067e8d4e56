"""Prints pip constraints that hold each of plsmga's own requirements at the lowest version that it allows."""

import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).resolve().parents[1] / "pyproject.toml").read_text())["project"]
extras = (names for extra, names in project["optional-dependencies"].items() if extra not in ("test", "dev"))
for requirement in (*project["dependencies"], *(name for names in extras for name in names)):
    print(requirement.replace(">=", "=="))
