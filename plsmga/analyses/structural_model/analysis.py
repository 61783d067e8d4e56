from collections.abc import Iterable

from plsmga.analyses.interface import Analysis, Run
from plsmga.analyses.structural_model import paper, words
from plsmga.document.section import Figure


def _figures(run: Run) -> Iterable[Figure]:
    from plsmga.analyses.structural_model.figures import path_diagrams, simple_slope_plots

    return [*path_diagrams(run), *simple_slope_plots(run.study)]


STRUCTURAL_MODEL = Analysis(
    chapter="structural model",
    page=words.page,
    sections=words.sections,
    paper=paper.sections,
    figures=_figures,
    methods=words.methods,
    references=words.REFERENCES,
)
