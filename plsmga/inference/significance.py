"""What every test returns."""

from dataclasses import dataclass

from plsmga.arrays import Floats


@dataclass(frozen=True)
class SignificanceResult:
    """One test of several parameters. A field that does not apply is None, and an undefined value is NaN."""

    statistic: Floats
    p: Floats
    df: Floats | None = None
    p_one_sided: Floats | None = None
    p_mc_error: Floats | None = None  # the Monte Carlo standard error of p
    permutations: int = 0  # that p rests on
    p_max_t: Floats | None = None  # adjusted over these parameters by Westfall and Young's (1993) step-down
