from dataclasses import field

from plsmga.tables import NOT_A_COLUMN, ParameterRow, result_table


@result_table("sensitivity", since="0.3.0")
class SensitivityRow(ParameterRow):
    variant: str
    kind: str
    parameter: str
    group_1: str
    group_2: str
    estimate_1: float | None
    estimate_2: float | None
    difference: float | None
    se: float | None
    df: float | None
    p: float | None
    p_adjusted: float | None
    holds: bool
    # Whether the difference largely goes. The columns cannot tell, as those of `scale` are in other units.
    explains: bool = field(metadata=NOT_A_COLUMN)

    @property
    def comparison(self) -> tuple[str, str, str, str]:
        return self.kind, self.parameter, self.group_1, self.group_2
