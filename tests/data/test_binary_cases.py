"""The simulated files of cases/files that test a format or an encoding give the paths of their clean data."""

from pathlib import Path

import pytest
from support import where

import plsmga

CASES = Path(__file__).parents[1] / "cases" / "files"
PATHS = {"DE": 0.3973, "FR": 0.4549}


@pytest.mark.parametrize(
    ("case", "paths", "rows"),
    [
        ("r_scale_column", PATHS, 40),
        ("r_workspace_function", PATHS, 40),
        ("r_haven_missing", {"DE": 0.4093, "FR": 0.4380}, 39),  # by a plain PLS loop in R, without rows 3 and 50
        ("xlsx_backslash_paths", PATHS, 40),
        ("xlsx_stray_cell", PATHS, 40),
        ("xlsx_date_groups", {"2024-03-01": 0.3973, "2024-09-01": 0.4549}, 40),
        ("gbk_labels", {"男": 0.3973, "女": 0.4549}, 40),
    ],
)
def test_a_case_gives_its_paths(case, paths, rows):
    results = plsmga.run(CASES / case / "spec.yaml", jobs=1)
    found = where(results.estimates, kind="path")
    assert dict(zip(found.group, found.estimate, strict=True)) == pytest.approx(paths, abs=5e-5)
    assert list(where(results.quality, measure="n").value) == [rows, rows]


def test_a_workbooks_password_is_named():
    with pytest.raises(plsmga.InputError, match=r"(?s)has a password.*save a copy without"):
        plsmga.run(CASES / "xlsx_password" / "spec.yaml")
