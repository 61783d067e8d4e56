"""The caveats of one simulated data set."""

import pytest
from helpers.resampled import resampled, resamples_of, row
from helpers.written_rows import tables_from

from plsmga.analyses.group_tests.findings import (
    TooFewPermutations,
)
from plsmga.analyses.group_tests.rows import Family
from plsmga.simulation.caveats import MirroredInRun, NoDecision, NoVerdict, trial_caveats


@pytest.mark.parametrize("sign", ["none", "construct"])
def test_caveats_of_a_simulated_data_set(sign):
    resamples = resamples_of({("bootstrap", ("a",)): resampled(flips=(0, 3))}, sign, mirrored=True)
    rows = [row("permutation", False, family=Family(3, "none", 9, 20)), row("welch", None)]
    assert list(trial_caveats(resamples, tables_from({"comparisons": rows}))) == [
        TooFewPermutations("permutation", 9, 20, 0.05),
        *(MirroredInRun(name) for name in "XY" if sign == "none"),
        NoDecision("welch"),
    ]


@pytest.mark.parametrize(("verdict", "expected"), [(None, [NoVerdict()]), ("full", [])])
def test_a_simulated_data_set_without_a_verdict_is_counted(verdict, expected):
    assert list(trial_caveats(resamples_of(), tables_from({"invariance": [row("micom", verdict=verdict)]}))) == expected
