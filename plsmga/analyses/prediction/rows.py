from plsmga.tables import Row, result_table


@result_table("prediction", since="0.1.0")
class PredictionRow(Row):
    group: str
    construct: str
    indicator: str
    q2_predict: float | None
    rmse: float | None
    mae: float | None
    rmse_lm: float | None  # of the linear model
    mae_lm: float | None
