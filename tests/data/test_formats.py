"""Each kind of file gives the clean result, or is named with how to save it."""

import gzip
import io
import sys
import zipfile

import pandas as pd
import pytest
import rdata
import xlwt
from exports import TABLE, as_workbook, assert_clean, read, rows_of
from support import INDICATORS, make_spec

import plsmga
from plsmga import InputError, limits
from plsmga.data.formats import workbook

CSV = TABLE.to_csv(index=False).encode()


def zipped(**members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return content.getvalue()


def written(write):
    write(content := io.BytesIO())
    return content.getvalue()


def old_excel():
    book = xlwt.Workbook()
    sheet = book.add_sheet("data")
    for i, row in enumerate(rows_of()):
        for k, cell in enumerate(row):
            sheet.write(i + 2, k + 1, cell)
    return written(book.save)


def strict_excel():
    """The workbook's XML files under the namespaces of ISO 29500 Strict."""
    usual, files = zipfile.ZipFile(io.BytesIO(as_workbook(rows_of()))), {}
    for name in usual.namelist():
        xml = usual.read(name).replace(
            b"schemas.openxmlformats.org/spreadsheetml/2006", b"purl.oclc.org/ooxml/spreadsheetml"
        )
        files[name] = xml.replace(
            b"schemas.openxmlformats.org/officeDocument/2006/rel", b"purl.oclc.org/ooxml/officeDocument/rel"
        )
    return zipped(**files)


def binary_excel():
    """The records of [MS-XLSB] that a sheet of texts and numbers needs."""

    def record(kind, body=b""):
        def varint(n):
            return bytes([n]) if n < 128 else bytes([n & 127 | 128]) + varint(n >> 7)

        return varint(kind) + varint(len(body)) + body

    def integers(*values):
        return b"".join(value.to_bytes(4, "little") for value in values)

    def text(value):
        return integers(len(value)) + value.encode("utf-16-le")

    cells = b""
    for i, row in enumerate(rows_of()):
        cells += record(0, integers(i) + bytes(13))
        for k, cell in enumerate(row):
            cells += (
                record(6, integers(k, 0) + text(cell))
                if isinstance(cell, str)
                else record(2, integers(k, 0, cell << 2 | 2))
            )
    sheet = record(129) + record(148, integers(0, len(TABLE), 0, 8)) + record(145) + cells + record(146) + record(130)
    book = record(131) + record(143) + record(156, integers(0, 1) + text("rId1") + text("data")) + record(144)
    relations = '<Relationships><Relationship Id="{}" Type="{}" Target="{}"/></Relationships>'
    kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/"
    return zipped(
        **{
            "_rels/.rels": relations.format("rId1", kind + "officeDocument", "xl/workbook.bin"),
            "xl/workbook.bin": book + record(132),
            "xl/_rels/workbook.bin.rels": relations.format("rId1", kind + "worksheet", "worksheets/sheet1.bin"),
            "xl/worksheets/sheet1.bin": sheet,
        }
    )


FORMATS = {
    "d.xls": old_excel,
    "d.xlsb": binary_excel,
    "strict.xlsx": strict_excel,
    "d.ods": lambda: written(lambda file: TABLE.to_excel(file, engine="odf")),
    "d.parquet": lambda: written(TABLE.astype({"g": "category"}).set_index("g").to_parquet),
    "d.csv.gz": lambda: gzip.compress(CSV),
    "d.zip": lambda: zipped(
        **{"a/d.csv": CSV, "__MACOSX/a/._d.csv": b"\0", "codes.csv": "name,label\nx1,Price", "r.txt": ""}
    ),
    "workbook.zip": lambda: zipped(**{"d.xlsx": as_workbook(rows_of())}),
}


@pytest.mark.parametrize("name", FORMATS)
def test_a_format_gives_the_clean_result(tmp_path, name):
    assert_clean(read(tmp_path, FORMATS[name](), name))


def test_r_data(tmp_path):
    frame = TABLE.astype({"g": "category"} | dict.fromkeys(INDICATORS, float))
    rdata.write_rds(tmp_path / "d.rds", frame)
    rdata.write_rda(tmp_path / "d.RData", {"other": frame[["x1"]], "survey": frame}, compression="xz")
    for name in ("d.rds", "d.RData"):
        assert_clean(plsmga.run(make_spec(), tmp_path / name))


def test_a_missing_extra_is_named(tmp_path, monkeypatch):
    content = FORMATS["d.parquet"]()
    monkeypatch.setitem(sys.modules, "pyarrow.parquet", None)
    with pytest.raises(InputError, match=r'pip install "\.\[parquet\]"'):
        read(tmp_path, content, "d.parquet")


def test_a_zip_with_two_data_files_needs_a_choice(tmp_path):
    content = zipped(**{"pilot.csv": TABLE.head(80).to_csv(), "main.csv": CSV})
    with pytest.raises(InputError, match=r"(?s)several files: pilot.csv, main.csv.*data\.member"):
        read(tmp_path, content, "d.zip")
    assert_clean(read(tmp_path, content, "d.zip", member="main.csv"))


@pytest.mark.parametrize("name", ["d.zip", "d.csv.gz", "strict.xlsx"])
def test_the_limit_on_what_is_unpacked(tmp_path, monkeypatch, name):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 2000)
    with pytest.raises(InputError, match="unpacks to more than the limit"):
        read(tmp_path, FORMATS[name](), name)


@pytest.mark.parametrize(
    ("content", "what"),
    [
        (b"%PDF-1.7", "a PDF"),
        (b'\xef\xbb\xbf[{"x1": 3}]', "JSON"),
        (b"<html><table>", "a web page"),
        (bytes(12) + b"\xc2\xea\x81\x60\xb3", "SAS data"),
        (b"7z\xbc\xaf\x27\x1c", "a 7-Zip archive"),
        (zipped(**{"word/document.xml": ""}), "a Word document"),
        (zipped(**{"Index/Document.iwa": ""}), "an Apple Numbers file"),
        (zipped(**{"data.bin": ""}), "a jamovi or JASP file"),
        (bytes(range(256)) * 4, "not text"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_another_format_is_named_with_how_to_save_it(tmp_path, content, what):
    with pytest.raises(InputError, match=rf"(?s)This is {what}.*help: .*(CSV|\.zip)"):
        read(tmp_path, content)


def test_a_spreadsheets_error_is_no_missing_answer(tmp_path):
    with pytest.raises(InputError, match="In row 132, the column 'x1' holds '#DIV/0!'"):
        read(tmp_path, as_workbook([*rows_of(), ["north", "#DIV/0!", *[1] * 7]]), "d.xlsx")
    assert_clean(read(tmp_path, as_workbook([*rows_of(), ["north", "#N/A", *[1] * 7]]), "d.xlsx"))


def test_a_stray_value_in_the_last_cell_is_named_before_it_takes_all_memory(tmp_path):
    with pytest.raises(InputError, match="as far as column XFD and row 1,048,576"):
        read(tmp_path, as_workbook(rows_of(), lambda sheet: sheet.cell(1_048_576, 16_384, "x")), "d.xlsx")


def test_a_workbook_is_read_once_for_all_its_groups(tmp_path, monkeypatch):
    with pd.ExcelWriter(tmp_path / "d.xlsx") as book:
        for group, rows in TABLE.groupby("g"):
            rows[INDICATORS].to_excel(book, sheet_name=group)
    opened, real = [], workbook.unreadable_cells
    monkeypatch.setattr(workbook, "unreadable_cells", lambda *arguments: opened.append(1) or real(*arguments))
    assert_clean(
        plsmga.run(make_spec(data={"group": None, "files": dict.fromkeys(["north", "south"], tmp_path / "d.xlsx")}))
    )
    assert opened == [1]


def test_two_header_rows_name_a_column_by_its_item_or_in_full(tmp_path):
    top = ["Respondent ID", "Region", "How good?", "", "", "How fair?", "", "Will you stay?", "", ""]
    second = ["", "Response", "x1", "x2", "x3", "Price", "Terms", "Price", "Terms", "y3"]
    rows = [top, second, *([100 + i, *row] for i, row in enumerate(rows_of()[1:]))]
    names = {"Region": "g", "How fair? [Price]": "m1", "How fair? [Terms]": "m2"}
    names |= {"Will you stay? [Price]": "y1", "Will you stay? [Terms]": "y2"}
    assert_clean(read(tmp_path, as_workbook(rows), "d.xlsx", rename=names))
