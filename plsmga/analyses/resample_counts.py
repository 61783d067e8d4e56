"""How many resamples of each procedure could be fitted, and why the others failed."""

from plsmga.analyses.interface import Analysis, Plan, Table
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
    rows = []
    for (procedure, groups), draws in resamples.draws.items():
        if _is_listed(resamples.study.spec, procedure):
            group_1, group_2, *_ = (*groups, None) if len(groups) <= 2 else (None, None)
            failures = (draws.failed_by(status) for status in Status if status != Status.ok)
            rows.append(ResampleCountRow(procedure, group_1, group_2, draws.requested, draws.used, *failures))
    return rows


def _is_listed(spec: Spec, procedure: str) -> bool:
    """A jackknife that the spec does not ask for adds no row to a table that users diff and check."""
    return procedure != "jackknife" or spec.names_jackknife


def _applies(plan: Plan) -> bool:
    return any(_is_listed(plan.study.spec, job.procedure) for job in plan.jobs)


RESAMPLE_COUNTS = Analysis(chapter="estimation", tables=(Table(ResampleCountRow, count_rows, _applies),))
