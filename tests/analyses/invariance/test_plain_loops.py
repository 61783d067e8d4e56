"""MICOM's confirmation in a real run, against plain loops."""

import numpy as np
import pytest
from helpers.jackknife import FITS, FRAME, LEFT_OUT, ROWS
from scipy import linalg, stats
from support import analyse, one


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
