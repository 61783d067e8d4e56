import gc
import sys
from types import SimpleNamespace

import pytest
from support import SPEC_TEXT, survey

from plsmga.cli.app import main


def pytest_configure():
    gc.set_threshold(50_000)  # as the program does: imports make many objects and little garbage


def pytest_collection_finish():
    # statsmodels collects garbage in each of Holm's adjustments, and would search all imported libraries each time.
    gc.freeze()


@pytest.fixture(autouse=True)
def plain_environment(monkeypatch):
    for name in ("GITHUB_ACTIONS", "GITHUB_STEP_SUMMARY", "COLUMNS", "NO_COLOR", "MAKEFLAGS", "MAKELEVEL"):
        monkeypatch.delenv(name, raising=False)


@pytest.fixture
def project(tmp_path, monkeypatch):
    """The current folder, with spec.yaml and data.csv in it."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "spec.yaml").write_text(SPEC_TEXT)
    survey(likert=True).to_csv(tmp_path / "data.csv", index=False)
    return tmp_path


@pytest.fixture
def cli(monkeypatch, capsys):
    """Runs the real entry point in this process."""

    def call(*arguments):
        monkeypatch.setattr(sys, "argv", ["plsmga", *map(str, arguments)])
        with pytest.raises(SystemExit) as end:
            main()
        out, err = capsys.readouterr()
        return SimpleNamespace(code=end.value.code, out=out, err=err)

    return call
