"""What every test returns."""

from dataclasses import dataclass

from plsmga.arrays import Floats


@dataclass(frozen=True)
class SignificanceResult:
    """One test of many parameters. A field that does not apply is None; NaN is undefined."""

    statistic: Floats | None = None
    df: Floats | None = None
    p: Floats | None = None
    p_one_sided: Floats | None = None
    p_mc_error: Floats | None = None
