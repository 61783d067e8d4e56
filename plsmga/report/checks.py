"""The outcome of the spec's checks."""

from collections.abc import Sequence

from plsmga.document.section import Section
from plsmga.runner.checks import CheckResult, CheckRow
from plsmga.tables import Tables


def with_checks(tables: Tables, checks: Sequence[CheckResult]) -> Tables:
    return tables.with_rows(CheckRow, [check.row for check in checks]) if checks else tables


def checks_section(checks: Sequence[CheckResult]) -> Section:
    outcome = {True: "passed", False: "FAILED"}
    rows = [[c.name, c.severity, f"{c.rows:,}", f"{c.failed_rows:,}", outcome[c.passed]] for c in checks]
    return Section("Checks", ["", "severity"], [("", ["rows", "failed", "result"])], rows)
