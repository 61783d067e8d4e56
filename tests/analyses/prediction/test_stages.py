"""Prediction with a model in stages, against plain loops."""

import numpy as np
import pytest
import statsmodels.api as sm
from helpers.stages import DATA, MODERATED
from plain import ols
from plain_stages import ITEMS, model_of, plain_stages
from support import analyse, one


def test_prediction_refits_every_stage_without_the_row():
    model, frame = model_of(MODERATED, {"H": ("AB", "A")}, controls={"Y": ["age"]}), DATA.head(30)
    errors = []
    for row in frame.index:
        rest = frame.drop(row)
        fit = plain_stages(rest, model)

        # Each term is linear in its items, so the training rows give the map for the row left out.
        def extend(values, columns, rest=rest, row=row):
            return np.r_[1, frame.loc[row, columns]] @ ols(sm.add_constant(rest[columns].to_numpy()), values)

        h, x, w = (
            extend(fit.scores[c], items)
            for c, items in (("H", ITEMS["A"] + ITEMS["B"]), ("X", ITEMS["X"]), ("W", ITEMS["W"]))
        )
        score = [1, h, x, w, x * w, extend(fit.designs["Y"][:, -1], ["age"])] @ ols(fit.designs["Y"], fit.scores["Y"])
        errors.append(frame.y1[row] - rest.y1.mean() - rest.y1.std(ddof=0) * fit.values["loading", "Y -> y1"] * score)
    table = analyse(frame, model=model, data={"group": None}, cross_validation={"folds": 30}).prediction
    assert one(table, "rmse", indicator="y1") == pytest.approx(np.sqrt(np.mean(np.square(errors))), abs=2e-6)
