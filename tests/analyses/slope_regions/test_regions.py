"""The regions' limits in a real run."""

import numpy as np
import pytest
from helpers.stages import DATA, FULL
from plain_stages import plain_stages
from scipy import stats
from support import analyse, where


@pytest.mark.parametrize("errors", ["bootstrap", "jackknife"])
def test_a_slope_turns_significant_where_its_t_reaches_the_critical_value(errors):
    results = analyse(DATA, model=FULL, bootstrap={"samples": 300, "intervals": []}, standard_errors=errors)
    regions = where(results.slope_regions, group="a")
    cuts, w = regions.upper.tolist()[:-1], plain_stages(DATA[DATA.g == "a"], FULL).scores["W"]
    assert cuts and regions.sign.iloc[-1] == 1 and regions.share.sum() == pytest.approx(1)
    assert [regions.lower.iloc[0], regions.upper.iloc[-1]] == pytest.approx([w.min(), w.max()], abs=1e-5)
    effects = {f"e{k}": f"path(X, Y) + {m} * path(X * W, Y)" for k, m in enumerate(cuts)}
    again = analyse(
        DATA, model=FULL, bootstrap={"samples": 300, "intervals": []}, standard_errors=errors, effects=effects
    )
    np.testing.assert_allclose(where(again.estimates, group="a", kind="custom").t.abs(), stats.t.ppf(0.975, 89))
