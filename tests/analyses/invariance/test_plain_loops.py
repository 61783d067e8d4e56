"""MICOM's statistics and its confirmation in a real run, against plain loops."""

import numpy as np
import pytest
from helpers.jackknife import FITS, FRAME, LEFT_OUT, ROWS
from plain import plain_pls
from scipy import linalg, stats
from support import INDICATORS, analyse, one


def test_micoms_confirmation_equals_plain_loops():
    within = sum((len(rows) - 1) * np.corrcoef(rows[:, :3].T) for rows in ROWS.values()) / 93

    def direction(fit):
        u = linalg.cholesky(within) @ fit.weights[:3]
        return u / np.linalg.norm(u)

    v = {g: (len(ROWS[g]) - 1) * np.cov([direction(fit) for fit in LEFT_OUT[g]], rowvar=False, bias=True) for g in "ab"}
    total = v["a"] + v["b"]
    f = np.sum((direction(FITS["a"]) - direction(FITS["b"])) ** 2) / np.trace(total)
    df = np.trace(total) ** 2 / np.array(
        [np.trace(total @ total), sum(np.trace(v[g] @ v[g]) / (len(ROWS[g]) - 1) for g in "ab")]
    )
    table = analyse(FRAME, tests=["micom"], permutation={"samples": 39}).invariance
    assert one(table, "p_jackknife", construct="X", measure="compositional") == pytest.approx(
        stats.f.sf(f, *df), abs=1e-5
    )
    assert table[table.measure != "compositional"].p_jackknife.isna().all()


def test_steps_2_and_3_equal_scores_of_the_pooled_rows():
    pooled, in_a = FRAME[INDICATORS].to_numpy(), (FRAME.g == "a").to_numpy()
    table = analyse(FRAME, tests=["micom"], permutation={"samples": 39}).invariance
    for construct, block in {"X": slice(0, 3), "M": slice(3, 5), "Y": slice(5, 8)}.items():
        items = stats.zscore(pooled[:, block], ddof=1)
        of_a, of_b, score = (items @ fit.weights[block] for fit in (FITS["a"], FITS["b"], plain_pls(pooled)))
        expected = {
            "compositional": np.corrcoef(of_a, of_b)[0, 1],
            "mean": score[in_a].mean() - score[~in_a].mean(),
            "variance": np.log(score[in_a].var(ddof=1) / score[~in_a].var(ddof=1)),
        }
        for measure, value in expected.items():
            assert one(table, "statistic", construct=construct, measure=measure) == pytest.approx(value, abs=1e-6)


@pytest.mark.parametrize("model", [{"X": ["x1"]}, {"X": {"indicators": ["x1", "x2", "x3"], "mode": "sum"}}])
def test_fixed_weights_need_no_confirmation_and_those_of_mode_b_do(model):
    constructs = model | {"M": {"indicators": ["m1", "m2"], "mode": "B"}, "Y": ["y1", "y2", "y3"]}
    table = analyse(FRAME, model={"constructs": constructs}, tests=["micom"], permutation={"samples": 39}).invariance
    p = {name: one(table, "p_jackknife", construct=name, measure="compositional") for name in "XMY"}
    assert p["X"] == 1 and p["M"] < 1 and p["Y"] < 1
