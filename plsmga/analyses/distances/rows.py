from dataclasses import field

from plsmga.analyses.group_tests.rows import Family, GroupTestRow
from plsmga.tables import NOT_A_COLUMN, result_table


@result_table("distances", since="0.1.0")
class DistanceRow(GroupTestRow):
    matrix: str  # indicator or construct
    distance: str  # geodesic or euclidean
    group_1: str | None
    group_2: str | None
    statistic: float | None
    p: float | None
    p_mc_error: float | None
    p_adjusted: float | None
    significant: bool | None
    mirrored: bool
    family: Family = field(metadata=NOT_A_COLUMN)

    test = "distance"

    @property
    def subject(self) -> tuple[str, str]:
        return self.matrix, self.distance
