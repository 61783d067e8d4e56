"""The findings of a labelled run. Warnings and notes keep the short names, as they say what to change in the spec."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from plsmga.analyses.interface import Run
from plsmga.document.caveat import Caveat
from plsmga.report.labels.names import unbroken
from plsmga.report.labels.run import LabelledRun
from plsmga.summary.findings import Findings, find_all
from plsmga.tables import grouped


class WithLabels(Caveat):
    """A caveat that ends by saying which labels its names have in the report. It is never in run.json."""

    caveat: Caveat
    labels: tuple[tuple[str, str], ...]
    affects_all_results: bool = False

    def message(self) -> str:
        return f"{self.caveat.message()} ({'; '.join(f'{name} = {label}' for name, label in self.labels)})"

    def shown_under(self) -> str | None:
        return self.caveat.shown_under()


def findings_of(run: Run) -> Findings:
    """`find_all` for a run with or without labels."""
    findings = run.once(find_all)
    if not isinstance(run, LabelledRun):
        return findings
    short, labels = run.short.once(find_all), run.study.spec.labels
    warnings = tuple(_with_labels(short.warnings, findings.warnings, labels))
    return replace(findings, warnings=warnings, notes=tuple(_with_labels(short.notes, findings.notes, labels)))


def _with_labels(short: Iterable[Caveat], labelled: Iterable[Caveat], labels: Mapping[str, str]) -> Iterator[Caveat]:
    """A name can also be a word of the message, as 'A' is. It counts only if the labelled run has its label there."""
    by_type = grouped(labelled, type)
    for caveat in short:
        message, twins = caveat.message(), " ".join(twin.message() for twin in by_type.get(type(caveat), []))
        named = tuple(
            (name, label)
            for name, label in labels.items()
            if name != label and unbroken(label) in twins and re.search(rf"(?<!\w){re.escape(name)}(?!\w)", message)
        )
        yield WithLabels(caveat, named, caveat.affects_all_results) if named else caveat
