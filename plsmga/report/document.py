"""Everything that is said about a run, in no particular format."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from plsmga.document.section import Figure, Section
from plsmga.errors import EXIT_CHECK_FAILED
from plsmga.runner.checks import CheckResult
from plsmga.simulation.findings import SimulationFindings
from plsmga.summary.findings import Findings
from plsmga.tables import Cells


@dataclass(frozen=True)
class Document:
    title: str
    tables: dict[str, Cells]
    record: dict[str, Any]  # run.json
    inputs: list[Path]
    sections: list[Section] = field(default_factory=list)
    page: list[Section] | None = None  # what the terminal shows in place of the sections, unless it is to be full
    opening: list[tuple[str, str]] = field(default_factory=list)  # what that page starts with
    paper: Callable[[], list[Section]] = list  # the tables as a paper has them
    summary: list[tuple[str, str]] = field(default_factory=list)  # (heading, text)
    summary_tables: dict[str, Section] = field(default_factory=dict)  # by the heading whose text they follow
    methods: str = ""
    references: list[str] = field(default_factory=list)  # what stands between asterisks is italic
    findings: Findings | SimulationFindings | None = None  # what the summary and the warnings put into words
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # most stand under their table too
    checks: list[CheckResult] = field(default_factory=list)
    figures: Callable[[], list[Figure]] = list  # drawn only when a report wants them
    labelled: Callable[[], "Document"] | None = None  # the same with the spec's labels, if it has any

    @property
    def statements(self) -> list[tuple[str, str]]:
        """The summary and then the other warnings, each under its heading."""
        return [*self.summary, *(("Warning", text) for text in self.warnings_beyond_summary)]

    @property
    def warnings_beyond_summary(self) -> list[str]:
        return [text for text in self.warnings if not any(text in said for _, said in self.summary)]

    def notes_beyond(self, sections: Sequence[Section]) -> list[str]:
        """The notes that stand under none of these tables."""
        return [text for text in self.notes if not any(text in section.notes for section in sections)]

    @property
    def exit_code(self) -> int:
        return EXIT_CHECK_FAILED if any(check.blocks for check in self.checks) else 0
