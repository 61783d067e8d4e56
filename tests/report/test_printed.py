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


def test_each_figure_has_its_own_title():
    model = {"paths": ["X -> M -> Y", "X -> Y", "X * M -> Y", "X * X -> Y"]}
    ready = prepared(survey({"a": 40, "UK": 40}), model=model, pooled=True, tests=["jackknife"])
    titles = [figure.title for figure in ready.finish(LocalWorkers(1)).document.figures()]
    assert len(set(titles)) == len(titles)
    assert {"Path Diagram for Group a", "Path Diagram for UK", "Path Diagram for All Rows"} < set(titles)
    assert {"Simple Slopes of Y on X by M", "Quadratic Effect of X on Y"} < set(titles)
