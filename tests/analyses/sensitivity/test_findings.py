"""What one comparison's rows of the sensitivity table say."""

import pytest
from helpers.written_rows import typed

from plsmga.analyses.sensitivity.compute import SensitivityRow
from plsmga.analyses.sensitivity.findings import SensitivityCheck, find_checks


def row(variant="scale", holds=False, explains=False, p=0.1):
    numbers = {"estimate_1": 0.5, "estimate_2": 0.25, "p": p, "p_adjusted": p and 2 * p}
    return typed(SensitivityRow, {"variant": variant, "holds": holds, "explains": explains, **numbers})


def outcomes(*rows):
    return [check.outcome for check in find_checks(list(rows))]


def test_a_check_has_the_variants_estimates_and_adjusted_p():
    assert find_checks([row(holds=True, p=0.01)]) == (SensitivityCheck("scale", "holds", (0.5, 0.25), 0.02),)


@pytest.mark.parametrize(
    ("case", "outcome"),
    [
        (row(holds=True, explains=True, p=0.01), "holds"),
        (row(explains=True), "explains"),
        (row(), "imprecise"),
        (row(p=None), "failed"),
        (row(explains=True, p=None), "failed"),
    ],
)
def test_a_cause_is_named_only_by_an_estimated_check_that_does_not_hold(case, outcome):
    assert outcomes(case) == [outcome]


@pytest.mark.parametrize(
    ("first", "expected"),
    [
        (row("equal_weights", explains=True), ["explains", "follows", "follows"]),
        (row("equal_weights", holds=True, p=0.01), ["holds", "explains", "follows"]),
        (row("equal_weights"), ["imprecise", "explains", "follows"]),
    ],
)
def test_of_variants_that_build_on_each_other_the_first_that_explains_is_the_cause(first, expected):
    assert outcomes(first, row("reliability", explains=True), row("scale", explains=True)) == expected


def test_a_variant_is_a_cause_of_its_own_if_the_one_before_it_holds():
    rows = row("equal_weights", explains=True), row("reliability", holds=True, p=0.01), row("scale", explains=True)
    assert outcomes(*rows) == ["explains", "holds", "explains"]


def test_careless_rows_and_missing_values_are_causes_of_their_own():
    variants = "scale", "careful_responses", "missing_values"
    assert outcomes(*(row(name, explains=True) for name in variants)) == ["explains"] * 3
