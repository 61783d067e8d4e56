"""All figures of one analysis, in the report's order."""

from plsmga.findings.effects import Effects
from plsmga.report.document import Figure
from plsmga.report.figures.canvas import style
from plsmga.report.figures.differences import difference_diagram, difference_plots
from plsmga.report.figures.distributions import permutation_plots, qq_plots
from plsmga.report.figures.forest import forest_plots
from plsmga.report.figures.path_diagram import path_diagrams
from plsmga.report.figures.slopes import slope_plots
from plsmga.runner.analysis import Analysis


def analysis_figures(analysis: Analysis, effects: Effects | None) -> list[Figure]:
    evidence, tables = analysis.evidence, analysis.tables
    with style():
        return [
            *path_diagrams(evidence.study, tables["estimates"]),
            *(difference_diagram(evidence.study, effects) if effects else ()),
            *(difference_plots(evidence.study, effects) if effects else ()),
            *forest_plots(evidence),
            *slope_plots(evidence),
            *permutation_plots(evidence, tables),
            *qq_plots(evidence),
        ]
