"""The widths of tables and the titles of figures in Word and LaTeX."""

from support import prepared, survey

from plsmga.document.section import Section
from plsmga.report.formats.printed import TEXT_WIDTH, fit_to_page
from plsmga.workers.local import LocalWorkers


def width_of(section):
    ((_, widths),) = fit_to_page(section)
    return sum(widths)


def test_a_narrow_table_is_not_stretched_by_its_title_note_or_subheading():
    rows, words = [["Loyalty", ".512"]], "many words " * 30
    assert width_of(Section(words, ["Construct"], [("", ["R²"])], rows, words)) < TEXT_WIDTH / 3
    assert width_of(Section("", ["Construct"], [("", ["R²"])], [[words], *rows])) < TEXT_WIDTH * 2 / 3


def test_a_wide_table_fills_the_page_and_no_more():
    wide = Section("", ["Path"], [("a", ["b"] * 9)], [["Satisfaction -> Loyalty", *["−0.123"] * 9]])
    assert round(width_of(wide)) == TEXT_WIDTH


def test_only_the_long_key_wraps():
    row = ["many words " * 20, "Germany", *["−0.123"] * 6]
    ((_, widths),) = fit_to_page(Section("", ["", "in"], [("", ["b"] * 6)], [row]))
    assert widths[1] > 40 and round(sum(widths)) == TEXT_WIDTH  # the word is 37 points wide in LaTeX


def test_a_table_of_few_rows_that_is_taller_than_a_page_is_continued():
    rows = [["many words " * 30, str(k)] for k in range(20)]
    section = Section("", [""], [("", ["n"])], [["a"], *rows[:10], ["b"], *rows[10:]])
    pieces = [piece.rows for piece, _ in fit_to_page(section)]
    assert len(pieces) > 1 and [row for piece in pieces for row in piece if len(row) > 1] == rows
    for piece in pieces:
        assert piece[0] == ["a" if int(piece[1][1]) < 10 else "b"] and len(piece[-1]) > 1


def test_each_figure_has_its_own_title():
    model = {"paths": ["X -> M -> Y", "X -> Y", "X * M -> Y", "X * X -> Y"]}
    ready = prepared(survey({"a": 40, "UK": 40}), model=model, pooled=True, tests=["jackknife"])
    titles = [figure.title for figure in ready.finish(LocalWorkers(1)).document.figures()]
    assert len(set(titles)) == len(titles)
    assert {"Path Diagram for Group a", "Path Diagram for UK", "Path Diagram for All Rows"} < set(titles)
    assert {"Simple Slopes of Y on X by M", "Quadratic Effect of X on Y"} < set(titles)
