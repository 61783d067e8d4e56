"""Names in any script show as letters in the reports and figures, or a warning says why not."""

import io
import shutil
import subprocess
import unicodedata
from dataclasses import replace
from pathlib import Path

import matplotlib
import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from matplotlib import font_manager
from matplotlib.image import imread
from support import survey

from plsmga.document.figures import canvas, fonts
from plsmga.document.section import Section
from plsmga.report.document import Document
from plsmga.report.formats.files import render_files
from plsmga.report.formats.printed import typeset

EMPTY = Document("title", {}, {}, [])


@pytest.fixture
def installed(monkeypatch):
    """The files of the system's fonts: none, until a test adds one."""
    files, manager = [], font_manager.fontManager
    own = [font for font in manager.ttflist if Path(font.fname).is_relative_to(matplotlib.get_data_path())]
    monkeypatch.setattr(manager, "ttflist", own)
    monkeypatch.setattr(font_manager, "findSystemFonts", lambda: files)
    for cached in (caches := (fonts._installed_families, fonts._drawn_by)):
        cached.cache_clear()
    yield files
    for cached in caches:
        cached.cache_clear()


def font_of_black_squares(path, characters):
    pen = TTGlyphPen(None)
    pen.moveTo((0, 0))
    for corner in ((0, 1000), (1000, 1000), (1000, 0)):
        pen.lineTo(corner)
    pen.closePath()
    builder, glyphs = FontBuilder(1000), {".notdef": TTGlyphPen(None).glyph(), "square": pen.glyph()}
    builder.setupGlyphOrder(list(glyphs))
    builder.setupCharacterMap(dict.fromkeys(map(ord, characters), "square"))
    builder.setupGlyf(glyphs)
    builder.setupHorizontalMetrics(dict.fromkeys(glyphs, (1000, 0)))
    builder.setupHorizontalHeader(ascent=1000, descent=0)
    builder.setupNameTable({"familyName": "Squares", "styleName": "Regular"})
    builder.setupOS2()
    builder.setupPost()
    builder.save(path)
    return str(path)


def figure_of(text):
    with canvas.style():
        drawing = canvas.new_canvas(72, 72)
        drawing.text(0.1, 0.2, text, size=36, weight="bold")
    return canvas.figure(drawing, "name", "topic", "caption", title="")


def rendered(document, report):
    said = []
    return render_files(document, [report], said.append), said


def test_a_figure_uses_a_newly_installed_font_and_warns_only_of_the_rest(installed, tmp_path, caplog):
    installed.append(font_of_black_squares(tmp_path / "squares.ttf", "中"))
    black = (imread(io.BytesIO(figure_of("中").image("png")))[..., 0] < 0.5).mean()
    assert black == pytest.approx((36 / 72) ** 2, abs=0.01) and not caplog.records
    _, (warning,) = rendered(replace(EMPTY, figures=lambda: [figure_of("中 ไ Δ ș ệ Я")]), "html")
    assert "boxes for ไ (U+0E44), as" in warning and "Install Noto Sans Thai" in warning


def test_a_batch_warns_once_and_names_the_characters_and_a_font(installed, project, cli, monkeypatch):
    monkeypatch.setattr(canvas.Canvas, "savefig", lambda *_, **__: None)  # slow, and no part of the warning
    for name in "ab":
        survey({"中国": 30, "b": 30}).to_csv(f"wave_{name}.csv", index=False)
    quick = ["--set=bootstrap={samples: 0}", "--set=tests=[]", "--jobs=1"]
    run = cli("run", "spec.yaml", "--data=wave_*.csv", "--report=tex", *quick)
    assert run.code == 0 and run.err.count("boxes for 中 (U+4E2D), 国 (U+56FD)") == 1
    assert "Install Noto Sans CJK" in run.err and "Compile it with LuaLaTeX" in run.err


def test_western_text_needs_no_help_and_draws_no_warning(installed):
    text = "Qualité -> Güte, ρA ≥ 0.7"
    files, said = rendered(replace(EMPTY, methods=text, figures=lambda: [figure_of(text)]), "tex")
    assert not said and b"\\letter" not in files["report.tex"]


def test_an_arrow_between_arabic_names_keeps_its_direction():
    assert typeset("ثقة -> ولاء") == canvas.wrap("ثقة -> ولاء", 500) == "ثقة \u200e→ ولاء"
    assert typeset("A -> B") == "A → B"


@pytest.mark.skipif(not (shutil.which("pdflatex") and shutil.which("pdftotext")), reason="needs pdfLaTeX and poppler")
def test_pdflatex_sets_every_latin_and_greek_letter_with_marks(installed, tmp_path):
    every = map(chr, [*range(0xC0, 0x250), *range(0x386, 0x3CF), *range(0x1E00, 0x1FFD)])
    marked = [c for c in every if c.isalpha() and unicodedata.decomposition(c) and c not in "Ǯǯ"]
    vietnamese = [c for c in marked if "Ạ" <= c <= "ỹ"]
    table = Section("Ħamrun", ["ə"], [("Ελλάδα", ["ẹ́"])], [["ș", "Ω"]])
    text = " ".join([*marked, *"ΓΔΘΛΞΠΣΦΨ", "Việt", "（x₁）", "＄＼％"])
    files, said = rendered(replace(EMPTY, methods=text, paper=lambda: [table]), "tex")
    (tmp_path / "report.tex").write_bytes(files["report.tex"])
    subprocess.run(["pdflatex", "-halt-on-error", "report.tex"], cwd=tmp_path, capture_output=True, check=True)
    page = subprocess.check_output(["pdftotext", "-raw", tmp_path / "report.pdf", "-"], encoding="utf-8")
    assert not said and "U+" not in page and b"Missing character" not in (tmp_path / "report.log").read_bytes()
    page = "".join(unicodedata.normalize("NFC", page).replace("∆", "Δ").split())
    assert "".join(vietnamese) in page and "ΓΔΘΛΞΠΣΦΨViệt(x1)$\\%" in page
