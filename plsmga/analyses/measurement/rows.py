from plsmga.tables import Row, result_table


@result_table("quality", since="0.1.0")
class QualityRow(Row):
    group: str
    measure: str
    construct: str | None
    other: str | None  # the second construct, the predictor or the indicator
    value: float | None


@result_table("validity", since="0.2.0")
class ValidityRow(Row):
    group: str
    measure: str
    construct: str
    other: str
    value: float | None
    upper: float | None
