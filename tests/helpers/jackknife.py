"""The data and plain leave-one-out fits that the jackknife is checked with."""

import numpy as np
from plain import leave_one_out, plain_pls
from support import INDICATORS, survey

FRAME = survey({"a": 40, "b": 55}, direct={"b": -0.3})
ROWS = {g: FRAME[FRAME.g == g][INDICATORS].to_numpy() for g in "ab"}
FITS = {g: plain_pls(rows) for g, rows in ROWS.items()}
LEFT_OUT = {g: leave_one_out(rows) for g, rows in ROWS.items()}


def variance(g, field, scale=np.asarray):
    return (len(ROWS[g]) - 1) * np.var([scale(getattr(fit, field)) for fit in LEFT_OUT[g]], axis=0)
