"""The terminal's page: only what answers whether the groups differ."""

from collections.abc import Iterator

from plsmga.data.dataset import Dataset
from plsmga.findings.analysis import Findings
from plsmga.report.sections import comparisons, overviews
from plsmga.report.sections.groups import fit_section, note_on_kind
from plsmga.report.table import Section
from plsmga.report.text import confidence, in_words, number, p_value
from plsmga.report.words import KIND_TITLES
from plsmga.runner.study import Study
from plsmga.tables import Row, Tables, grouped, select

# Past these, a table is shortened, so that the page stays short as groups are added.
MOST_PAIRS, MOST_ROWS, MOST_INTERVALS, MOST_GROUPS_WITH_T = 3, 18, 60, 4


def rows_text(dataset: Dataset) -> str:
    groups = dataset.groups
    used = (
        in_words((f"{group.used:,} in {group.name}" for group in groups), 100)
        if len(groups) > 1
        else f"{groups[0].used:,}"
    )
    if any(group.design.ids is not None for group in groups):
        units = in_words((f"{group.design.clusters(group.used):,}" for group in groups), 100)
        shared = in_words((f"{dataset.shared_clusters(group):,}" for group in groups), 100)
        used += f", in {units} units" + (f", of which {shared} are in another group too" if len(groups) > 1 else "")
    if any(group.design.weights is not None for group in groups):
        used += f"; weighted, effectively {in_words((f'{g.design.effective_size(g.used):,.0f}' for g in groups), 100)}"
    lost = dict(dataset.ungrouped)
    for reason, count in (entry for group in groups for entry in group.dropped.items()):
        lost[reason] = lost.get(reason, 0) + count
    left_out = ", ".join(f"{count:,} ({reason})" for reason, count in lost.items())
    filled = sum(group.filled_cells for group in groups)
    return (
        f"{used}."
        + (f" Left out: {left_out}." if lost else "")
        + (f" {filled:,} cell(s) were filled in." if filled else "")
    )


def page_sections(study: Study, tables: Tables, findings: Findings) -> Iterator[Section]:
    yield fit_section(study, select(tables.get("fit", []), measure="srmr"))
    for kind in ("path", "control", "simple_slope", "moderated_mediation", "custom"):
        yield _estimates(study, tables, kind)
    invariance, distances = tables.get("invariance", []), tables.get("distances", [])
    many_pairs = len(study.pairs) > MOST_PAIRS
    if many_pairs or (len(study.pairs) > 1 and len(select(invariance, measure="compositional")) > MOST_ROWS):
        yield overviews.invariance_overview(invariance)
    else:
        yield comparisons.invariance_section(study, invariance, raw=False)
    yield comparisons.distance_section(study, select(distances, group_1=None) if many_pairs else distances, raw=False)
    omnibus, lead = (
        grouped(tables.get("omnibus", []), "kind"),
        grouped(comparisons.lead_rows(tables, findings.effects), "kind"),
    )
    overviewed = [kind for kind, rows in lead.items() if many_pairs or (len(study.pairs) > 1 and len(rows) > MOST_ROWS)]
    for (kind,), rows in omnibus.items():
        if (kind,) not in overviewed:
            yield comparisons.omnibus_section(study, kind, rows)
    for (kind,), rows in lead.items():
        if (kind,) in overviewed:
            yield overviews.difference_overview(study, kind, rows, omnibus.get((kind,), []))
        else:
            yield comparisons.difference_section(study, kind, rows)


def _estimates(study: Study, tables: Tables, kind: str) -> Section:
    """An interval stands under its estimate, so each group is one column. With many groups there is less of each."""
    rows = select(tables["estimates"], kind=kind)
    has_tests, only_starred = (
        any(row["se"] is not None for row in rows),
        len(study.reported_groups) > MOST_GROUPS_WITH_T,
    )
    tested = has_tests and not only_starred
    computed = select(tables.get("intervals", []), kind=kind) if kind not in ("control", "simple_slope") else []
    shown = computed if len(study.groups) <= 2 or (len(computed) <= MOST_INTERVALS and not only_starred) else []
    t_width = max((len(number(row["t"], 2)) for row in rows), default=0)
    intervals, lines = grouped(shown, "parameter"), []

    def numbers(estimate: str, t: str = "", p: str = "") -> str:
        return f"{estimate} {t:>{t_width}} {p:>6}" if tested else estimate + " " * has_tests

    def cell(row: Row) -> str:
        if only_starred and row["p"] is not None and row["p"] <= study.spec.alpha:
            return f"{number(row['estimate'])}*"
        return numbers(number(row["estimate"]), number(row["t"], 2), p_value(row["p"]))

    for (parameter,), own in grouped(rows, "parameter").items():
        lines.append([parameter, *map(cell, own)])
        methods = grouped(intervals.get((parameter,), []), "method")
        lines += [[f"  {method}", *map(_limits, limits)] for (method,), limits in methods.items()]
    for (outcome,), own in grouped(
        select(tables["estimates"], kind="r2") if kind == "path" else [], "parameter"
    ).items():
        lines.append([f"R² of {outcome}", *(numbers(number(row["estimate"])) for row in own)])
    title = KIND_TITLES[kind] + (f", with {confidence(study.spec.alpha)} intervals" if shown else "")
    groups = [(sample.name, [numbers("est.", "t", "p")]) for sample in study.reported_groups]
    notes = [note_on_kind(study, kind)]
    notes += [f"* marks p <= {study.spec.alpha:g}."] if has_tests and only_starred else []
    notes += [f"--full shows the {in_words(study.spec.interval_names)} intervals."] if computed and not shown else []
    topics = (kind, *(["r2"] if kind == "path" else []), *([f"intervals of {kind}"] if shown else []))
    return Section(title, [""], groups, lines, " ".join(filter(None, notes)), topics)


def _limits(row: Row) -> str:
    return "" if row["lower"] is None else f"[{number(row['lower'])}, {number(row['upper'])}]"
