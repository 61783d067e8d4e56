from dataclasses import field

from plsmga.analyses.group_tests.rows import Family, ParameterTestRow
from plsmga.tables import NOT_A_COLUMN, result_table


@result_table("omnibus", since="0.1.0")
class OmnibusRow(ParameterTestRow):
    test: str
    kind: str
    parameter: str
    statistic: float | None
    p: float | None
    p_mc_error: float | None
    p_adjusted: float | None
    significant: bool | None
    mirrored: bool
    family: Family = field(metadata=NOT_A_COLUMN)

    group_1 = group_2 = None
