"""What the measurement model is too large or too small for."""

import pytest
from helpers.planned import factor, found, of_survey
from support import BLOCKS, survey

from plsmga.analyses.caveats import SkippedTests
from plsmga.analyses.measurement.findings import LargeBlocks


@pytest.mark.parametrize(("items", "mode", "warned"), [(20, "A", False), (21, "A", True), (21, "sum", False)])
def test_blocks_too_large_for_revelles_beta(items, mode, warned):
    assert found(factor([0.8] * items), mode=mode, only=LargeBlocks) == [LargeBlocks(("X",))] * warned


@pytest.mark.parametrize(("mode", "skipped"), [("B", True), ("sum", False)])
def test_htmt_is_skipped_without_two_scales(mode, skipped):
    model = {"constructs": {"X": BLOCKS["X"], "Y": {"indicators": BLOCKS["Y"], "mode": mode}}, "paths": ["X -> Y"]}
    expected = [SkippedTests(("htmt",), "it needs two Mode A or sum constructs")] * skipped
    assert of_survey(survey(), model=model, assess=["htmt"]) == expected
