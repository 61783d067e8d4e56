"""Everything that is said about a run, in no particular format."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from plsmga.errors import EXIT_CHECK_FAILED
from plsmga.findings.analysis import Findings
from plsmga.findings.power import StudyFindings
from plsmga.report.table import Section
from plsmga.runner.checks import CheckResult
from plsmga.tables import Tables


@dataclass(frozen=True)
class Figure:
    name: str  # of its file, without .svg
    topic: str
    caption: str
    svg: str


@dataclass(frozen=True)
class Document:
    title: str
    tables: Tables
    record: dict[str, Any]  # run.json
    inputs: list[Path]
    sections: list[Section] = field(default_factory=list)
    summary: list[tuple[str, str]] = field(default_factory=list)  # (heading, text)
    methods: str = ""
    findings: Findings | StudyFindings | None = None  # what the summary and the warnings put into words
    warnings: list[str] = field(default_factory=list)
    checks: list[CheckResult] = field(default_factory=list)
    figures: Callable[[], list[Figure]] = list  # drawn only when a report wants them

    @property
    def exit_code(self) -> int:
        return EXIT_CHECK_FAILED if any(check.blocks for check in self.checks) else 0
