from plsmga.analyses.interface import Analysis, Plan, Table
from plsmga.analyses.sensitivity import compute, words
from plsmga.analyses.sensitivity.rows import SensitivityRow
from plsmga.analyses.sensitivity.variants import other_rows
from plsmga.document import apa


def _applies(plan: Plan) -> bool:
    return "jackknife" in plan.tests and len(compute.checked_parameters(plan.study)) > 0


def _seconds(plan: Plan) -> float:
    """The jackknife is repeated once with other scores, and once for each other choice of rows."""
    jackknife = sum(job.seconds(job.count) for job in plan.jobs if job.procedure == "jackknife")
    return (1 + len(other_rows(plan.study))) * jackknife


SENSITIVITY = Analysis(
    chapter="single effects",
    tables=(Table(SensitivityRow, compute.sensitivity_rows, _applies, _seconds),),
    revise=compute.with_robustness,
    sections=lambda run: [words.sensitivity_section(run)],
    paper=lambda run: [
        apa.restyled(words.sensitivity_section(run), "Sensitivity Checks of the Significant Differences")
    ],
    methods=words.methods,
)
