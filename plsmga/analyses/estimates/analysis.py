from collections.abc import Iterable

from plsmga.analyses.estimates import compute, draw_findings, fit_findings, methods
from plsmga.analyses.estimates.rows import EstimateRow, IntervalRow
from plsmga.analyses.interface import Analysis, Run, Table
from plsmga.document.section import Figure


def _figures(run: Run) -> Iterable[Figure]:
    from plsmga.analyses.estimates.figures import forest_plots, qq_plots

    return [*forest_plots(run.resamples), *qq_plots(run.resamples)]


ESTIMATES = Analysis(
    chapter="estimation",
    tables=(
        Table(EstimateRow, compute.estimate_rows),
        Table(IntervalRow, compute.interval_rows, lambda plan: plan.study.spec.interval_names),
    ),
    jobs=compute.jobs,
    caveats_before_resampling=lambda plan, dataset: fit_findings.fit_caveats(plan),
    caveats=draw_findings.draw_caveats,
    figures=_figures,
    methods=methods.sentences,
    references=methods.REFERENCES,
)
