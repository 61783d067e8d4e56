"""The analysis in words and tables, and its entry for the registry."""

from collections.abc import Iterator

from plsmga.analyses import sizes
from plsmga.analyses.distances import compute
from plsmga.analyses.distances.compute import DRAWS, DistanceRow
from plsmga.analyses.distances.findings import ModelTest
from plsmga.analyses.group_tests.methods import tests_run
from plsmga.analyses.group_tests.requirements import MODEL_ARRANGEMENTS, PERMUTATIONS
from plsmga.analyses.group_tests.words import MOST_PAIRS, marked, note_on, p_cells, p_columns
from plsmga.analyses.interface import Analysis, GroupTest, PermutationPanel, Run, Size
from plsmga.document import apa
from plsmga.document.section import Section
from plsmga.document.text import in_words, number, p_phrase
from plsmga.document.words import pair_name
from plsmga.resampling.groups import Groups, pair_of
from plsmga.study.study import Study
from plsmga.tables import grouped

REFERENCES = {
    "Klesel et al. 2019": "Klesel, M., Schuberth, F., Henseler, J., & Niehaves, B. (2019). A test for multigroup"
    " comparison using partial least squares path modeling. *Internet Research, 29*(3), 464–477.",
}
_SCOPES = {"indicator": "whole model", "construct": "structural model"}


def model_tests_text(tests: tuple[ModelTest, ...], pairs: int) -> str:
    usable = [test for test in tests if not test.mirrored]
    if not usable:
        return "a sign flip distorts the test"
    distance, clauses = f"{'Euclidean' if tests[0].distance == 'euclidean' else 'geodesic'} distance", []
    overall = next((test for test in usable if test.pair is None or pairs == 1), None)
    if overall:
        verdict = "the groups differ" if overall.differ else "no difference was found"
        clauses.append(f"{verdict} ({distance}, {p_phrase(overall.p_adjusted)})")
    of_pairs = [test for test in usable if test is not overall]
    differing = [f"{pair_name(test.pair)} ({p_phrase(test.p_adjusted)})" for test in of_pairs if test.differ]
    if differing:
        clauses.append(f"of the pairs, {in_words(differing, 6)} {'differs' if len(differing) == 1 else 'differ'}")
    elif of_pairs:
        clauses.append("no pair was found to differ")
    elif pairs > 1:
        clauses.append("the pairs could not be decided")
    return "; ".join(clauses)


def page(run: Run) -> Iterator[Section]:
    rows = [row for row in run.tables[DistanceRow] if row.pair is None or len(run.study.pairs) <= MOST_PAIRS]
    yield _section(run.study, rows, raw=False)


def sections(run: Run) -> Iterator[Section]:
    yield _section(run.study, run.tables[DistanceRow], raw=len(run.study.pairs) > 1)


def paper(run: Run) -> Iterator[Section]:
    return (apa.restyled(section, "Distances Between the Groups' Models") for section in sections(run))


def _section(study: Study, rows: list[DistanceRow], *, raw: bool) -> Section:
    lines, several = [], len(study.pairs) > 1
    for matrix, of_matrix in grouped(rows, lambda row: row.matrix).items():
        lines += [[_SCOPES[matrix]]] if several else []
        for pair, both in grouped(of_matrix, lambda row: row.pair).items():
            cells = (cell for row in both for cell in (number(row.statistic), *p_cells(row, raw=raw)))
            lines.append([marked(pair_name(pair) if several else _SCOPES[matrix], both), *cells])
    column = f"A pair's {'adj. p' if raw else 'p'}" if several and any(row.pair for row in rows) else "p"
    note = note_on(study, rows, column=column)
    if study.model.interactions or study.model.controls:
        note += " Interaction terms and controls are left out."
    columns = [(name, ["distance", *p_columns(raw=raw)]) for name in ("geodesic", "squared Euclidean")]
    return Section("Do the models differ? (distances of implied correlations)", [""], columns, lines, note)


def methods(run: Run) -> Iterator[str]:
    if "distance" not in run.once(tests_run):
        return
    model = run.study.model
    saturated = ", with the saturated structural model" if run.study.spec.distance.saturated else ""
    yield (
        "The groups' models were compared by the geodesic and squared Euclidean distance tests (Klesel et al."
        f" 2019){saturated}{', on the model of the second stage' if model.lower_order else ''}."
    )
    if model.interactions or model.controls:
        yield "These tests leave out interaction terms and controls."


def panels(run: Run, groups: Groups) -> Iterator[PermutationPanel]:
    """Without the indicators' geodesic distance, of which only bounds are known."""
    for row in run.tables[DistanceRow]:
        if row.pair == pair_of(groups) and row.subject != ("indicator", "geodesic"):
            procedure, position = DRAWS[row.subject]
            observed, null = run.resamples.observed_and_resampled(procedure, groups)
            title = f"{row.distance} distance of {row.matrix}s"
            yield PermutationPanel(title, row.p, observed[position], null[position])


DISTANCE_TESTS = GroupTest(
    name="distance",
    title="the distance tests",
    row=DistanceRow,
    compute=compute.distance_rows,
    requires=(PERMUTATIONS, MODEL_ARRANGEMENTS),
    size=Size(lambda study: (sizes.pair_count(study) + 1) * len(DRAWS), sizes.FEWER_GROUPS),
    per_pair=lambda study: compute.Distances(study.spec.distance.saturated),
    overall=lambda study: compute.Distances(study.spec.distance.saturated),
    panels=panels,
)
DISTANCES = Analysis(
    chapter="whole models",
    tests=(DISTANCE_TESTS,),
    page=page,
    sections=sections,
    paper=paper,
    methods=methods,
    references=REFERENCES,
)
