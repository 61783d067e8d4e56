"""The entry of the construct scores for the registry."""

from collections.abc import Iterator

from plsmga.analyses.interface import Analysis, Run, Size, Table
from plsmga.analyses.scores import compute
from plsmga.document.caveat import Caveat


class LineBreaksInCells(Caveat):
    """A join that counts rows would put the scores beside the wrong respondents."""

    def message(self) -> str:
        return (
            "Some cells of the data hold line breaks, so the column row of scores.csv, which counts lines, runs ahead"
            " of the rows that a spreadsheet, R or pandas shows. Join the scores by spreadsheet_row, or by data.id."
        )


def caveats(run: Run) -> Iterator[Caveat]:
    if run.study.spec.scores and not run.study.spec.data.id and compute.has_line_breaks(run.study):
        yield LineBreaksInCells()


def methods(run: Run) -> Iterator[str]:
    within = " within each group" if len(run.study.groups) > 1 else ""
    consistent = ", and are not corrected for attenuation" if run.study.model.consistent else ""
    yield f"The saved construct scores (scores.csv) are standardized{within}{consistent}."


SIZE = Size(
    rows=lambda study: sum(group.n for group in study.groups),
    remedy="Set scores: false; from Python, results.scores takes far less.",
    more_columns=lambda study: len(study.model.constructs),
)
SCORES = Analysis(
    chapter="estimation",
    tables=(Table(compute.ScoreRow, compute.score_rows, lambda plan: plan.study.spec.scores, size=SIZE),),
    caveats=caveats,
    methods=methods,
)
