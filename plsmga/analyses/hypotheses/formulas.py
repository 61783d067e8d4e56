"""The p-value of what a hypothesis expects, and the size that its test can detect."""

import numpy as np
import scipy

from plsmga.inference.jackknife import equivalence_p
from plsmga.spec.hypotheses import Expectation

POWER = 0.8
DIRECTIONS = {"positive": 1, "negative": -1}


def p_value(expectation: Expectation, value: float, se: float, df: float, *, one_sided: bool, margin: float) -> float:
    """A one-sided p is the tail in the stated direction, so it is above 0.5 if the estimate has the other sign."""
    if expectation == "negligible":
        return float(equivalence_p(np.array(value), np.array(se), np.array(df), margin))
    if one_sided and expectation in DIRECTIONS:
        return float(scipy.special.stdtr(df, -DIRECTIONS[expectation] * value / se))
    return float(2 * scipy.special.stdtr(df, -abs(value) / se))


def detectable(expectation: Expectation, se: float, df: float, alpha: float, *, one_sided: bool) -> float:
    """The true size that the unadjusted test finds four times in five.

    For equivalence it is the margin that is shown so often if the true size is 0. Either side can then fail.
    """
    is_equivalence = expectation == "negligible"
    sides = 1 if is_equivalence or (one_sided and expectation in DIRECTIONS) else 2
    power = (1 + POWER) / 2 if is_equivalence else POWER
    return float((scipy.special.stdtrit(df, 1 - alpha / sides) + scipy.special.stdtrit(df, power)) * se)
