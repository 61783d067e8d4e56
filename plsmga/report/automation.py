"""Output for make and CI: dependency files, JUnit XML, and GitHub Actions' annotations."""

import os
import re
from collections.abc import Sequence
from pathlib import Path
from xml.etree import ElementTree

from plsmga.errors import Diagnostic, InputError
from plsmga.report.document import Document
from plsmga.report.markdown import escape, markdown_report
from plsmga.report.text import printable


def depfile(target: Path, inputs: Sequence[Path]) -> bytes:
    """Each input also gets an empty rule, so that make goes on when one is removed."""

    def name(path: Path) -> str:
        return re.sub(r"[ #:*?\[\]]", r"\\\g<0>", path.as_posix()).replace("$", "$$")

    rules = [" ".join([f"{name(target)}:", *map(name, inputs)]), *(f"{name(path)}:" for path in inputs)]
    return os.fsencode("\n".join(rules) + "\n")


def junit(document: Document | None, errors: Sequence[Diagnostic]) -> bytes:
    """A test case for each check and each error; one for the analysis itself if there are neither."""
    title = printable(document.title) if document else "plsmga"
    checks = document.checks if document else []
    suite = ElementTree.Element("testsuite", name=title)

    def case(name: str, tag: str = "", finding: Diagnostic | None = None) -> None:
        element = ElementTree.SubElement(suite, "testcase", classname=title, name=printable(name))
        if finding:
            attributes = {} if tag == "system-out" else {"message": printable(finding.message)}
            ElementTree.SubElement(element, tag, attributes).text = printable(finding.headline)

    for check in checks:
        case(check.name, "failure" if check.blocks else "system-out", check.failure)
    for number, error in enumerate(errors, 1):
        case(f"error {number}", "error", error)
    if not len(suite):
        case("analysis")
    counts = {
        "tests": str(len(suite)),
        "failures": str(sum(check.blocks for check in checks)),
        "errors": str(len(errors)),
    }
    suite.attrib |= counts
    root = ElementTree.Element("testsuites", counts)
    root.append(suite)
    ElementTree.indent(root)
    return bytes(ElementTree.tostring(root, encoding="utf-8", xml_declaration=True)) + b"\n"


def under_github_actions() -> bool:
    return os.environ.get("GITHUB_ACTIONS") == "true"


def annotations(document: Document | None, errors: Sequence[Diagnostic]) -> str:
    findings = [("error", error) for error in errors]
    if document:
        findings += [(check.severity, check.failure) for check in document.checks if check.failure]
        findings += [("warning", Diagnostic(text)) for text in document.warnings]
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
    return "".join(f"%{ord(c):02X}" if c in special else c for c in printable(text))
