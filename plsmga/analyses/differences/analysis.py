from collections.abc import Iterable
from functools import partial

from plsmga.analyses.differences import caveats, compute, tables, words
from plsmga.analyses.differences.rows import DifferenceRow
from plsmga.analyses.group_tests.doubts import sources_of_doubt
from plsmga.analyses.group_tests.requirements import PARAMETERS, jackknives
from plsmga.analyses.interface import Analysis, GroupTest, Run
from plsmga.document.section import Figure


def _figures(run: Run) -> Iterable[Figure]:
    from plsmga.analyses.differences.figures import difference_plots

    return difference_plots(run)


JACKKNIFE_TEST = GroupTest(
    name="jackknife",
    title="the jackknife test",
    row=DifferenceRow,
    compute=compute.difference_rows,
    requires=(PARAMETERS,),
    jobs=jackknives,
    source=words.source,
)
DIFFERENCES = Analysis(
    chapter="single effects",
    tests=(JACKKNIFE_TEST,),
    caveats_before_resampling=caveats.unused_margin,
    caveats=lambda run: caveats.narrow_jackknife_results(run.shown, run.once(sources_of_doubt)),
    page=partial(tables.lead_page, table=DifferenceRow),
    sections=tables.sections,
    paper=partial(tables.lead_paper, table=DifferenceRow),
    figures=_figures,
    methods=words.methods,
    references=words.REFERENCES,
)
