from plsmga.tables import ParameterRow, result_table


@result_table("estimates", since="0.1.0")
class EstimateRow(ParameterRow):
    group: str
    kind: str
    parameter: str
    estimate: float
    mean: float | None  # of the bootstrap draws
    se: float | None
    t: float | None
    p: float | None
    p_adjusted: float | None

    def reaches(self, alpha: float) -> bool:
        return self.p is not None and self.p <= alpha


@result_table("intervals", since="0.1.0")
class IntervalRow(ParameterRow):
    group: str
    kind: str
    parameter: str
    method: str
    level: float
    lower: float | None
    upper: float | None
