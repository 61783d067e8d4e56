"""Annotations and the step summary of GitHub Actions."""

import os
from collections.abc import Sequence
from pathlib import Path

from plsmga.errors import Diagnostic, InputError
from plsmga.report.document import Document
from plsmga.report.formats.md import escape, markdown_report
from plsmga.spec.spelling import printable


def annotations(document: Document | None, errors: Sequence[Diagnostic]) -> str:
    findings = [("error", error) for error in errors]
    if document:
        findings += [(check.severity, check.failure) for check in document.checks if check.failure]
        findings += [("warning", Diagnostic(text)) for text in document.all_warnings]
    lines = []
    for level, finding in findings:
        place = {"file": _from_workspace(finding.file), "line": finding.line, "col": finding.column, "title": "plsmga"}
        properties = ",".join(f"{key}={_encoded(str(value), '%:,')}" for key, value in place.items() if value)
        lines.append(f"::{level} {properties}::{_encoded(f'{finding.message} {finding.help}'.strip(), '%')}\n")
    return "".join(lines)


def append_step_summary(document: Document | None, errors: Sequence[Diagnostic]) -> None:
    if not (path := os.environ.get("GITHUB_STEP_SUMMARY")):
        return
    text = markdown_report(document, brief=True) if document else ""
    text += "".join(f"\n- **Error:** {escape(error.headline)}" for error in errors)
    try:
        with Path(path).open("a", encoding="utf-8") as file:
            file.write(text + "\n")
    except OSError as error:
        raise InputError.of(f"Cannot write the step summary {path}: {error.strerror}.") from error


def _from_workspace(file: str) -> str:
    """GitHub finds a file by its path from the repository's root."""
    root = Path(os.environ.get("GITHUB_WORKSPACE", ".")).resolve()
    path = Path(file).resolve() if file and os.path.exists(file) else None  # noqa: PTH110
    return path.relative_to(root).as_posix() if path and path.is_relative_to(root) else file


def _encoded(text: str, special: str) -> str:
    return "".join(f"%{ord(c):02X}" if c in special else c for c in printable(text).replace("##[", "## ["))
