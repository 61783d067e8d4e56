"""Checks and errors as JUnit XML."""

from collections.abc import Sequence
from xml.etree import ElementTree

from plsmga.errors import Diagnostic
from plsmga.report.document import Document
from plsmga.spec.spelling import printable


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
    failures = sum(check.blocks for check in checks)
    counts = {"tests": str(len(suite)), "failures": str(failures), "errors": str(len(errors))}
    suite.attrib |= counts
    root = ElementTree.Element("testsuites", counts)
    root.append(suite)
    ElementTree.indent(root)
    return bytes(ElementTree.tostring(root, encoding="utf-8", xml_declaration=True)) + b"\n"
