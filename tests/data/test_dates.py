"""A date is the same label in every format, and a spec may spell it with or without its midnight."""

from datetime import date, datetime

import numpy as np
import pandas as pd
import pyreadstat
import pytest
import xlwt
from exports import PATHS, TABLE, assert_clean
from support import analyse

from plsmga.data.design_columns import DesignReader
from plsmga.data.files import DataFile
from plsmga.data.formats.frames import read_frame
from plsmga.data.labels import column_labels
from plsmga.data.request import Request
from plsmga.data.table import Table, object_array
from plsmga.spec.data_section import Data

MOMENTS = pd.DataFrame({"g": [datetime(2024, 3, 1), datetime(2024, 3, 1, 9, 30)], "x": 1.0})
REQUEST = Request(["g", "x"], Data())
WAVES = TABLE.assign(g=pd.to_datetime(TABLE.g.map({"north": "2024-03-01", "south": "2024-09-01"})))
LONG = ["2024-03-01 00:00:00", "2024-09-01 00:00:00"]


def labels_of(table, column="g", **keys):
    options = Data(group="g", **keys)
    chosen = {label for merged in options.merged_labels.values() for label in merged}
    rows, labels, warnings = column_labels(table, column, chosen, options)
    assert not warnings
    return [labels[row] for row in rows]


def table_of(*cells):
    return Table("d", ["g", "c"], dict.fromkeys("gc", object_array(cells)), np.arange(len(cells)))


def write_xls(path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("data")
    for i, (moment, x) in enumerate([("g", "x"), *MOMENTS.itertuples(index=False)]):
        sheet.write(i, 0, moment, xlwt.easyxf(num_format_str="DD.MM.YYYY hh:mm"))
        sheet.write(i, 1, x)
    book.save(path)


WRITERS = {
    "d.xlsx": lambda path: MOMENTS.to_excel(path, index=False),
    "d.ods": lambda path: MOMENTS.to_excel(path, index=False),
    "d.xls": write_xls,
    "d.sav": lambda path: pyreadstat.write_sav(MOMENTS, str(path)),
    "d.dta": lambda path: pyreadstat.write_dta(MOMENTS, str(path)),
    "d.parquet": MOMENTS.to_parquet,
    "zoned.parquet": lambda path: MOMENTS.assign(g=MOMENTS.g.dt.tz_localize("Asia/Tokyo")).to_parquet(path),
}


@pytest.mark.parametrize("name", WRITERS)
def test_a_date_has_a_time_only_if_it_is_not_midnight(tmp_path, name):
    WRITERS[name](tmp_path / name)
    assert labels_of(DataFile(tmp_path / name).read(REQUEST)) == ["2024-03-01", "2024-03-01 09:30:00"]


def test_the_dates_of_a_data_frame():
    cells = [date(2024, 3, 1), pd.Timestamp("2024-03-01"), np.datetime64("2024-03-01T00:00:00.000"), pd.NaT]
    frame = pd.DataFrame({"g": pd.Series(cells, dtype=object), "x": 1})
    assert labels_of(read_frame(frame, "DataFrame", REQUEST)) == ["2024-03-01"] * 3 + [""]


@pytest.mark.parametrize(
    ("kind", "display", "number"),
    [
        ("dta", "%tdnn/dd/CCYY", (date(2024, 3, 1) - date(1960, 1, 1)).days),
        ("dta", "%tcDDmonCCYY_HH:MM:SS", (date(2024, 3, 1) - date(1960, 1, 1)).days * 86_400_000),
        ("sav", "MOYR8", (date(2024, 3, 1) - date(1582, 10, 14)).days * 86_400),
    ],
)
def test_a_date_in_any_display_format_of_spss_or_stata(tmp_path, kind, display, number):
    path, frame = tmp_path / f"d.{kind}", pd.DataFrame({"g": [float(number)], "x": 1.0})
    getattr(pyreadstat, f"write_{kind}")(frame, str(path), variable_format={"g": display})
    assert labels_of(DataFile(path).read(REQUEST)) == ["2024-03-01"]


def test_a_group_in_text_keeps_its_name_unless_the_spec_or_other_rows_spell_it_otherwise():
    assert labels_of(table_of(*LONG)) == LONG
    assert labels_of(table_of(*LONG), groups=["2024-03-01"]) == ["2024-03-01", LONG[1]]
    assert labels_of(table_of(LONG[0], "2024-03-01T00:00:00Z", date(2024, 3, 1))) == ["2024-03-01"] * 3


def test_day_and_month_are_never_guessed():
    texts = ["01/02/2024", "02/01/2024", "01/02/2024 00:00:00", "1.2.2024"]
    assert labels_of(table_of(*texts)) == labels_of(table_of(*texts), "c") == texts


def test_categories_codes_and_ids_match_in_either_spelling():
    table = table_of(LONG[0], date(2024, 3, 1), date(2024, 9, 1))
    assert labels_of(table, "c") == ["2024-03-01", "2024-03-01", "2024-09-01"]
    assert labels_of(table, "c", reference={"c": LONG[1]}) == ["2024-03-01", "2024-03-01", LONG[1]]
    assert labels_of(table, "c", missing_codes=[LONG[1]]) == ["2024-03-01", "2024-03-01", ""]
    ids = DesignReader(Data(id="c"), []).read(table).ids
    assert ids[0] == ids[1] != ids[2]


@pytest.mark.parametrize("label", ["2024-03-01", LONG[0]])
def test_where_takes_either_spelling(label):
    results = analyse(WAVES, data={"where": {"g": {"not": [label]}}}, tests=[])
    assert_clean(results, {"2024-09-01": PATHS["south"]})


def test_a_spec_that_spells_the_midnight_keeps_its_names_and_so_its_resamples():
    keys = {"bootstrap": {"samples": 50}, "tests": []}
    as_text = analyse(TABLE.assign(g=TABLE.g.map({"north": LONG[0], "south": LONG[1]})), **keys)
    as_dates = analyse(WAVES, data={"groups": LONG}, **keys)
    assert_clean(as_dates, dict(zip(LONG, PATHS.values(), strict=True)))
    pd.testing.assert_frame_equal(as_dates.estimates, as_text.estimates)
