from plsmga.tables import Row, result_table


@result_table("fit", since="0.2.0")
class FitRow(Row):
    group: str
    model: str  # saturated or estimated
    measure: str
    value: float | None
    null_upper: float | None  # the 1 − alpha quantile where the model holds
    p: float | None
