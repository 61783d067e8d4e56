"""The rows that the tables of differences show."""

from types import SimpleNamespace

import pytest
from helpers.decisions import row
from helpers.written_rows import tables_from

from plsmga.analyses.group_tests.lead import lead_rows


@pytest.mark.parametrize(
    ("significant", "sizes", "expected"),
    [(False, (100, 200), "permutation"), (False, (100, 201), "welch"), (None, (100, 200), "henseler")],
)
def test_they_are_the_lead_tests_or_without_any_decision_the_first_tests(significant, sizes, expected):
    rows = [row(test, significant=significant) for test in ("henseler", "welch", "permutation")]
    study = SimpleNamespace(groups=[SimpleNamespace(n=n) for n in sizes])
    found = lead_rows(SimpleNamespace(shown=tables_from(comparisons=rows), study=study))
    assert [shown.test for shown in found] == [expected]
