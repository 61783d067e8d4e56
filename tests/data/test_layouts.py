"""However a table is laid out, it gives the clean result or an error, and never other numbers."""

import csv
import io
import random

import pandas as pd
import pytest
from exports import PATHS, TABLE, as_workbook, assert_clean, read, rows_of
from plain import plain_pls
from support import INDICATORS, analyse, make_spec, survey

from plsmga import InputError
from plsmga.batch.run_steps import open_spec
from plsmga.data.load import load_data

CODED = TABLE.assign(g=TABLE.g.map({"north": 1, "south": 2}))
CODED_PATHS = {"1": PATHS["north"], "2": PATHS["south"]}
EXTRAS = {
    "id": lambda i, rng: i + 1,
    "ResponseId": lambda i, rng: f"R_{i * 7919 % 1000}",
    "gender": lambda i, rng: rng.randint(1, 2),
    "score": lambda i, rng: round(rng.random() * 100, 3),
    "comment": lambda i, rng: rng.choice(["", "", "fine", 'too "long", really; yes', "a|b\tc", "two\nlines"]),
    "empty": lambda i, rng: "",
}


def random_layout(rng):
    """All cells of the groups and items are small numbers, so that a shift by one column would go unnoticed."""
    columns = [(name, CODED[name].tolist()) for name in CODED]
    if rng.random() < 0.3:
        rng.shuffle(columns)
    for name in rng.sample(list(EXTRAS), rng.randint(0, 4)):
        cells = [EXTRAS[name](i, rng) for i in range(len(CODED))]
        place = rng.choice([0, len(columns), rng.randint(0, len(columns))])
        columns.insert(place, ("" if rng.random() < 0.35 else name, cells))
    header, rows = (
        [name for name, _ in columns],
        [list(row) for row in zip(*(cells for _, cells in columns), strict=True)],
    )
    style = rng.choice(["plain", "plain", "write.csv", "write.table", "short header", "trailing separator"])
    if style.startswith("write"):
        header = ["", *header] if style == "write.csv" else header
        rows = [[str(i), *row] for i, row in enumerate(rows, 1)]
    while style == "short header" and not header[-1]:
        header.pop()
    rows = [[*row, ""] for row in rows] if style == "trailing separator" else rows

    def padded(*cells):
        return [*cells, *[""] * (len(rows[0]) - len(cells))] if rng.random() < 0.5 else list(cells)

    title = [padded("Customer survey 2024"), padded("Exported", "today"), []][: rng.choice([0, 0, 1, 2, 3])]
    footer = []
    if rng.random() < 0.3:
        means = [round(sum(cells) / len(cells), 2) if name in INDICATORS else "" for name, cells in columns]
        means = ["Mean", *means] if style.startswith("write") else means
        footer.append([*means, ""] if style == "trailing separator" else means)
    source = padded("Source: our own survey")
    if rng.random() < 0.3:
        footer += [[], source]
    if style != "write.table" and rng.random() < 0.1:
        return as_workbook([*title, header, *rows, *footer])
    separator, text = rng.choice(",;\t| "), io.StringIO()
    quoting = rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL, csv.QUOTE_NONNUMERIC])
    writer = csv.writer(text, delimiter=separator, quoting=quoting, lineterminator=rng.choice(["\n", "\r\n"]))
    writer.writerows([*title, header, *rows, *footer])
    return text.getvalue()


@pytest.mark.parametrize("first_seed", range(0, 600, 100))
def test_a_random_ordinary_layout(tmp_path, first_seed):
    refused, file, loaded = 0, tmp_path / "data.csv", open_spec(make_spec(), [], CODED)
    expected = {str(group): sorted(rows[INDICATORS].to_numpy().tolist()) for group, rows in CODED.groupby("g")}
    for seed in range(first_seed, first_seed + 100):
        content = random_layout(random.Random(seed))
        file.write_bytes(content.encode() if isinstance(content, str) else content)
        try:
            groups = load_data(loaded.spec, loaded.parameters.model, loaded.source, tmp_path, file).groups
            if {group.name: sorted(group.rows.tolist()) for group in groups} != expected:
                read(tmp_path, content)  # the run may still refuse these rows
                pytest.fail(f"The layout of seed {seed} is misread.")
        except InputError:
            refused += 1
    assert refused < 35, "refusing everything would pass too"


def lines(frame, sep=";", **options):
    return frame.to_csv(index=False, sep=sep, **options).splitlines()


def test_a_last_column_without_a_header_cell_is_not_taken_for_row_names(tmp_path):
    header, *rows = lines(CODED.assign(id=range(130), last=3)[["id", *CODED, "last"]])
    text = "\n".join([header.removesuffix(";last"), *rows])
    with pytest.raises(InputError, match=r"(?s)'id' may head the first or the second.*data\.row_names"):
        read(tmp_path, text)
    assert_clean(read(tmp_path, text, row_names=False), CODED_PATHS)


def test_row_names_are_found_before_an_empty_last_column(tmp_path):
    text = CODED.assign(empty="").to_csv(sep=";", index_label=False, quoting=csv.QUOTE_NONNUMERIC)
    named = CODED.assign(empty="").rename(index=str).to_csv(sep=";", index_label=False, quoting=csv.QUOTE_NONNUMERIC)
    assert_clean(read(tmp_path, named), CODED_PATHS)
    assert_clean(read(tmp_path, text, row_names=True), CODED_PATHS)


def test_a_backslash_before_a_closing_quote_is_no_escape(tmp_path):
    assert_clean(read(tmp_path, "\n".join(lines(TABLE.assign(a="C:\\", b="x"), quoting=csv.QUOTE_ALL))))


def test_a_row_that_a_stray_separator_may_have_shifted_is_named(tmp_path):
    text = lines(CODED.assign(comment=""))
    text[5] = text[5].replace(";", ";3;", 1)
    assert "run on past the last named column, first line 6" in read(tmp_path, "\n".join(text)).warnings[0]


def test_files_that_were_joined_end_to_end(tmp_path):
    top, bottom = TABLE.head(50), TABLE.tail(80)
    assert_clean(read(tmp_path, "\n".join([*lines(top), *lines(bottom)])))
    swapped = bottom[["g", "y1", *INDICATORS[1:5], "x1", "y2", "y3"]]
    with pytest.raises(
        InputError, match=r"data\.csv:52: This row is a second header, with the columns in another order"
    ):
        read(tmp_path, "\n".join([*lines(top), *lines(swapped)]), groups=["north", "south"])


ITEMS = TABLE[INDICATORS]
ALL = {"all": plain_pls(ITEMS.to_numpy(float)).paths}


@pytest.mark.parametrize("above", [False, True])
@pytest.mark.parametrize("named", [False, True])
@pytest.mark.parametrize("statistics", [["std"], ["sum"], ["count", "mean"], ["mean", "std", "min", "max", "median"]])
def test_statistics_of_the_columns_are_left_out(tmp_path, statistics, named, above):
    rows = [[name if named else "", *values] for name, values in ITEMS.agg(statistics).round(2).iterrows()]
    header, *answers = rows_of(ITEMS.assign(id=range(130))[["id", *INDICATORS]])
    content = as_workbook([header, *rows[::-1], *answers] if above else [header, *answers, *rows])
    assert_clean(read(tmp_path, content, group=None), ALL)


@pytest.mark.parametrize("statistic", ["min", "max", "median", "mean"])
def test_a_respondent_who_happens_to_answer_so_is_kept(tmp_path, statistic):
    frame = ITEMS.copy()
    frame.loc[130] = ITEMS.agg(statistic).round()
    results = read(tmp_path, frame.assign(name=[f"p{k}" for k in range(131)])[["name", *INDICATORS]], group=None)
    assert_clean(results, {"all": plain_pls(frame.to_numpy(float)).paths})
    assert not results.warnings


def test_a_rare_category_is_no_name_of_a_statistic_but_a_name_in_another_column_is(tmp_path):
    frame = pd.concat([ITEMS, ITEMS.max().to_frame().T], ignore_index=True)
    results = read(tmp_path, frame.assign(sex=["F"] * 130 + ["M"])[["sex", *INDICATORS]], group=None)
    assert_clean(results, {"all": plain_pls(frame.to_numpy(float)).paths})
    labelled = frame.assign(id=[*range(130), ""], note=[""] * 130 + ["Max"])[["id", "note", *INDICATORS]]
    assert_clean(read(tmp_path, labelled, group=None), ALL)


def test_subtotals_between_the_rows_get_a_warning_whose_advice_works(tmp_path):
    header, *answers = rows_of(ITEMS.assign(id=range(130))[["id", *INDICATORS]])
    subtotal = ["Mean", *ITEMS.head(60).mean().round(2)]
    content = as_workbook([header, *answers[:60], subtotal, *answers[60:]])
    assert "set data.where: {id: {not: [Mean]}}" in read(tmp_path, content, group=None).warnings[0]
    assert_clean(read(tmp_path, content, group=None, where={"id": {"not": ["Mean"]}}), ALL)
    unnamed = as_workbook([header, *answers[:60], [None, *subtotal[1:]], *answers[60:]])
    assert (
        "hold fractions where the others hold whole numbers, first row 62"
        in read(tmp_path, unnamed, group=None).warnings[0]
    )


@pytest.mark.parametrize("what", ["sum", "mean"])
def test_a_row_of_totals_is_announced(what):
    frame = survey(likert=True)[INDICATORS].astype(float)
    frame.loc[len(frame)] = frame.agg(what).round(2)
    assert any(f"row 141 holds the {what}" in text for text in analyse(frame, data={"group": None}).warnings)
