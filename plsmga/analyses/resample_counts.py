"""How many resamples of each procedure could be fitted, and why the others failed."""

from plsmga.analyses.interface import Analysis, Table
from plsmga.pls.status import Status
from plsmga.spec.schema import Spec
from plsmga.study.resampling_results import ResamplingResults
from plsmga.tables import Row, result_table


@result_table("resamples", since="0.1.0")
class ResampleCountRow(Row):
    procedure: str
    group_1: str | None  # both are empty for a procedure on three or more groups
    group_2: str | None
    requested: int
    used: int
    constant_indicator: int
    singular: int
    not_converged: int
    inadmissible: int


def count_rows(resamples: ResamplingResults) -> list[ResampleCountRow]:
    return [
        ResampleCountRow(
            procedure=procedure,
            group_1=groups[0] if len(groups) <= 2 else None,
            group_2=groups[1] if len(groups) == 2 else None,
            requested=draws.requested,
            used=draws.used,
            constant_indicator=draws.failed_by(Status.constant_indicator),
            singular=draws.failed_by(Status.singular),
            not_converged=draws.failed_by(Status.not_converged),
            inadmissible=draws.failed_by(Status.inadmissible),
        )
        for (procedure, groups), draws in resamples.draws.items()
        if _is_listed(resamples.study.spec, procedure)
    ]


def _is_listed(spec: Spec, procedure: str) -> bool:
    """A jackknife that the spec does not ask for adds no row to a table that users diff and check."""
    return procedure != "jackknife" or spec.names_jackknife


RESAMPLE_COUNTS = Analysis(
    chapter="estimation",
    tables=(
        Table(
            ResampleCountRow, count_rows, lambda plan: any(_is_listed(plan.study.spec, j.procedure) for j in plan.jobs)
        ),
    ),
)
