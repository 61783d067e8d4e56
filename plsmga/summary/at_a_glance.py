"""One grouping on the terminal's page: a line for each parameter, with the groups' estimates and its clearest pair."""

from collections.abc import Sequence

from plsmga.analyses.estimates.compute import EstimateRow
from plsmga.analyses.interface import Run
from plsmga.analyses.registry import TESTS
from plsmga.document.section import Section
from plsmga.document.text import confidence, number, p_value
from plsmga.document.words import pair_name, parameter_name
from plsmga.summary.answer import robustness
from plsmga.summary.effects import Comparison, Effects
from plsmga.tables import grouped


def grouping_at_a_glance(run: Run, effects: Effects | None, title: str) -> Section:
    study, comparisons = run.study, [c for c in effects.comparisons if c.significant is not None] if effects else []
    by_subject, kinds = (
        grouped(comparisons, lambda comparison: comparison.subject),
        ("path", *study.spec.compared_kinds),
    )
    rows = (row for row in run.shown[EstimateRow] if row.kind in kinds)
    columns = [(f"n = {group.n:,}", [group.name]) for group in study.groups]
    pairs = ["clearest pair", "pairs that differ"] if len(study.groups) > 2 else []
    tested = [*pairs[:1], f"{confidence(study.spec.alpha)} interval", "adj. p ", *pairs[1:], "robust?"]
    lines = []
    for subject, of_groups in grouped(rows, lambda row: (row.kind, row.parameter)).items():
        cells = _test_cells(run, by_subject[subject]) if subject in by_subject else {}
        estimates = (number(row.estimate) for row in of_groups)
        lines.append((parameter_name(*subject), *estimates, *(cells.get(k, "") for k in range(len(tested)))))
    filled = [k for k in range(len(tested)) if any(line[1 + len(columns) + k] for line in lines)]
    kept = [*range(1 + len(columns)), *(1 + len(columns) + k for k in filled)]
    if effects and filled:
        columns.append((f"difference, by {TESTS[effects.lead].title}", [tested[k] for k in filled]))
    is_marked = any(comparison.not_invariant for comparison in comparisons) or bool(effects and effects.spoiled)
    note = "Comparisons that involve a construct that is not comparable are left out." if is_marked else ""
    return Section(title, [""], columns, [[line[k] for k in kept] for line in lines], note)


def _test_cells(run: Run, comparisons: Sequence[Comparison]) -> dict[int, str]:
    comparable = [comparison for comparison in comparisons if not comparison.not_invariant]
    if not comparable:
        return {}
    clearest = min(comparable, key=lambda c: (not c.differs, not c.robust, c.p_adjusted or 0, -c.size))
    interval = f"[{number(clearest.limits[0])}, {number(clearest.limits[1])}]" if clearest.limits else ""
    p = p_value(clearest.p_adjusted) + ("*" if clearest.differs else " ")
    robust = robustness(run.study, clearest) if clearest.differs else ""
    if len(run.study.groups) == 2:
        return dict(enumerate([interval, p, robust]))
    differing = f"{sum(comparison.differs for comparison in comparable)} of {len(comparable)}"
    return dict(enumerate([pair_name(clearest.pair), interval, p, differing, robust]))
