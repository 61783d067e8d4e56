from plsmga.tables import Row, result_table


@result_table("slope_regions", since="0.2.0")
class SlopeRegionRow(Row):
    group: str
    parameter: str  # the moderated path
    moderator: str
    lower: float
    upper: float
    significant: bool
    sign: int | None
    share: float  # of the group's rows
