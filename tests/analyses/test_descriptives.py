import numpy as np
import pytest
from scipy import stats
from support import INDICATORS, analyse, survey, where

from plsmga.analyses.descriptives.formulas import describe

STATISTICS = ["n", "mean", "sd", "skewness", "kurtosis"]


def by_scipy(answers):
    x = answers.dropna()
    return [len(x), x.mean(), x.std(), stats.skew(x, bias=False), stats.kurtosis(x, bias=False)]


def paper_table(results):
    return next(section for section in results.document.paper() if section.title.startswith("Descriptive"))


@pytest.mark.parametrize("missing", ["listwise", "mean", "impute"])
def test_only_answers_are_described_and_a_reversed_item_as_answered(missing):
    frame = survey(likert=True).assign(x2=lambda d: 8.0 - d.x2, age=lambda d: np.arange(len(d)) ** 2 % 47.0)
    frame.loc[::7, "x2"], frame.loc[::11, "age"] = np.nan, np.nan
    keys = {"data": {"missing": missing, "reverse": ["x2"]}, "model": {"controls": {"Y": ["age"]}}}
    results = analyse(frame, pooled=True, **keys)
    used, table = frame.dropna() if missing == "listwise" else frame, results.descriptives
    for group, rows in [*used.groupby("g"), ("all", used)]:
        expected = [by_scipy(rows[name]) for name in [*INDICATORS, "age"]]
        np.testing.assert_allclose(where(table, group=group)[STATISTICS], expected, atol=1e-12)
    assert table.construct.fillna("").tolist()[:9] == [*"XXXMMYYY", ""]
    assert ("filled in are left out" in paper_table(results).note) == (missing != "listwise")


def test_weights_count_as_repeated_rows_but_leave_n():
    frame = survey().assign(w=lambda d: np.where(d.g == "a", 3, 1) * (1 + np.arange(len(d)) % 3))
    table = analyse(frame, data={"weight": "w"}, pooled=True).descriptives
    for group, rows in [*frame.groupby("g"), ("all", frame)]:
        x, n = rows.y1.repeat(rows.w), len(rows)
        skewness = stats.skew(x) * np.sqrt(n * (n - 1)) / (n - 2)
        kurtosis = ((n + 1) * stats.kurtosis(x) + 6) * (n - 1) / ((n - 2) * (n - 3))
        expected = [n, x.mean(), x.std(ddof=0) * np.sqrt(n / (n - 1)), skewness, kurtosis]
        np.testing.assert_allclose(where(table, group=group, indicator="y1")[STATISTICS], [expected], atol=1e-12)


def test_what_too_few_or_equal_answers_cannot_give_is_undefined_and_units_do_not_matter():
    x, nan = np.array([1.0, 2, 2, 7]), np.nan
    found = describe(np.array([[1, 2, 4, nan], [1, 2, nan, nan], [0.1] * 4, [nan] * 4, x * 1e150, x + 1e15]))
    assert np.isnan(found.kurtosis[:4]).all() and np.isnan(found.skewness[1:4]).all() and found.sd[2] == 0
    assert found.skewness[0] == pytest.approx(stats.skew([1, 2, 4], bias=False))
    assert found.kurtosis[4:] == pytest.approx([stats.kurtosis(x, bias=False)] * 2)


def test_the_paper_has_the_shapes_as_columns_if_they_fit_and_else_their_range():
    frame = survey(dict.fromkeys("abcd", 30))
    narrow = paper_table(analyse(frame, data={"groups": ["a", "b"]}))
    assert narrow.rows[1][1:5] == [f"{v:.2f}".replace("-", "−") for v in by_scipy(frame.x1[:30])[1:]]
    wide, skewness = paper_table(analyse(frame)), frame.groupby("g").skew().to_numpy()
    assert wide.groups[0] == ("a", ["M", "SD"])
    assert f"skewness ranges from −{-skewness.min():.2f} to {skewness.max():.2f}," in wide.note
