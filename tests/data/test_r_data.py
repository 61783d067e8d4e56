"""R's files are read whatever else they hold. cases/r_objects/make.R states the values of the simulated ones."""

import gzip
from pathlib import Path

import pytest

from plsmga import InputError
from plsmga.data.files import DataFile
from plsmga.data.labels import spelled
from plsmga.data.request import Request
from plsmga.spec.data_section import Data

FOLDER = Path(__file__).parents[1] / "cases" / "r_objects"
COLUMNS = {
    "g": ["Österreich", "", "why?", "Österreich"],
    "x": ["1.5", "", "3", "-4"],
    "down": ["4", "3", "2", "1"],
    "scaled": ["-1", "-1", "1", "1"],
    "yes": ["True", "False", "", "True"],
    "as_text": ["1", "", "0.3", "1e+05"],
    "latin": ["é", "ü", "a", ""],
    "long_id": ["9007199254740993", "9007199254740992", "", "-1"],
    "coded": ["1", "", "97", ""],
    "coded_text": ["a", "", "", "b"],
    "tagged": ["1", "", "2", "2"],
    "day": ["2024-03-01", "2024-09-01", "", "1960-01-01"],
    "moment": ["2024-03-01", "2024-09-01", "", "2024-03-01 09:30:00"],
}


def table_of(path, names):
    return DataFile(FOLDER / path).read(Request(names, Data()))


def texts(table):
    return {name: list(map(spelled, cells.tolist())) for name, cells in table.columns.items()}


@pytest.mark.parametrize("file", ["columns.rds", "columns_version_2.rds", "columns_native.rds", "columns_ascii.rds"])
def test_each_kind_of_column_has_the_values_that_r_shows(file):
    # As text, R itself loses the long ids, which it keeps in the bytes of doubles.
    expected = {name: cells for name, cells in COLUMNS.items() if not (name == "long_id" and "ascii" in file)}
    table = table_of(file, list(expected))
    assert texts(table) == expected and not table.warnings
    assert table.value_labels == {
        "coded": {1: "low", 9: "DK"},
        "coded_text": {"a": "Austria"},
        "tagged": {1: "No", 2: "Yes"},
    }


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("wide", "'wide' is a matrix of 2 columns"),
        ("listed", "'listed' is a list"),
        ("nested", "'nested' is a data frame"),
        ("raw", "'raw' is a special kind of R object"),
        ("twice", "Duplicate column name 'twice'"),
    ],
)
def test_a_used_column_without_one_value_a_row_is_named(name, message):
    with pytest.raises(InputError, match=message):
        table_of("columns.rds", ["x", name])


def test_init_is_offered_only_the_plain_columns():
    assert set(table_of("columns.rds", None).columns) == {*COLUMNS, "local"}


def test_times_without_a_zone_are_announced():
    assert "name no known time zone" in table_of("columns.rds", ["local"]).warnings[0]


def test_functions_environments_and_models_are_stepped_over():
    assert texts(table_of("workspace.RData", ["g", "x"])) == {"g": COLUMNS["g"], "x": COLUMNS["x"]}


def test_a_file_that_is_cut_short_is_refused(tmp_path):
    (tmp_path / "d.rds").write_bytes(gzip.decompress((FOLDER / "columns.rds").read_bytes())[:-9])
    with pytest.raises(InputError, match="Cannot read this as R data: it is cut short"):
        table_of(tmp_path / "d.rds", ["x"])
