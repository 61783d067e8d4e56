from collections.abc import Iterable

from plsmga.analyses.interface import Analysis, Plan, Run, Table
from plsmga.analyses.slope_regions import compute, words
from plsmga.analyses.slope_regions.rows import SlopeRegionRow
from plsmga.document.section import Figure


def _applies(plan: Plan) -> bool:
    return bool(plan.study.model.interactions) and plan.study.spec.has_standard_errors


def _figures(run: Run) -> Iterable[Figure]:
    from plsmga.analyses.slope_regions.figures import region_plots

    return region_plots(run)


SLOPE_REGIONS = Analysis(
    chapter="structural model",
    tables=(Table(SlopeRegionRow, compute.region_rows, _applies),),
    sections=words.sections,
    paper=words.paper,
    figures=_figures,
    methods=words.methods,
    references=words.REFERENCES,
)
