"""The analysis in words and tables, and its entry for the registry."""

from collections.abc import Iterator

from plsmga.analyses.interface import Analysis, Plan, Run, Table
from plsmga.analyses.slope_regions import compute
from plsmga.analyses.slope_regions.compute import SlopeRegionRow
from plsmga.document import apa
from plsmga.document.section import Section
from plsmga.document.text import number, percent
from plsmga.document.words import LEVELS_NOTE
from plsmga.tables import grouped

REFERENCES = {
    "Johnson and Neyman 1936": "Johnson, P. O., & Neyman, J. (1936). Tests of certain linear hypotheses and their"
    " application to some educational problems. *Statistical Research Memoirs, 1*, 57–93.",
}
_SIGNS = {1: "positive", -1: "negative", None: "not significant"}


def sections(run: Run) -> Iterator[Section]:
    lines = []
    for heading, rows in grouped(_shown(run), lambda row: f"{row.parameter} along {row.moderator}").items():
        lines.append([heading])
        lines += [[r.group, number(r.lower, 2), number(r.upper, 2), percent(r.share), _SIGNS[r.sign]] for r in rows]
    columns = [("moderator", ["from", "to", "% of rows"]), ("", ["slope"])]
    note = f"Each point is tested on its own, without adjustment. {LEVELS_NOTE}"
    yield Section("Where is a slope significant? (Johnson-Neyman)", [""], columns, lines, note)


def paper(run: Run) -> Iterator[Section]:
    return (apa.restyled(section, "Regions of Significance of the Slopes") for section in sections(run))


def methods(run: Run) -> Iterator[str]:
    if _shown(run):
        yield "The regions in which a slope is significant (Johnson and Neyman 1936) rest on the same standard errors."


def _shown(run: Run) -> list[SlopeRegionRow]:
    """A binary moderator has no values between its two, and so no regions."""
    model = run.study.model
    binary = {model.constructs[j] for j in model.level_constructs}
    return [row for row in run.tables[SlopeRegionRow] if row.moderator not in binary]


def _applies(plan: Plan) -> bool:
    return bool(plan.study.model.interactions) and plan.study.spec.has_standard_errors


SLOPE_REGIONS = Analysis(
    chapter="structural model",
    tables=(Table(SlopeRegionRow, compute.region_rows, _applies),),
    sections=sections,
    paper=paper,
    figures="plsmga.analyses.slope_regions.figures",
    methods=methods,
    references=REFERENCES,
)
