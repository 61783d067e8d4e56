"""The terminal's page: only what answers whether the groups differ."""

from collections.abc import Iterator

from plsmga.data.dataset import Dataset
from plsmga.findings.analysis import Findings
from plsmga.report.sections import comparisons
from plsmga.report.sections.groups import fit_section, note_on_kind
from plsmga.report.table import Section
from plsmga.report.text import confidence, in_words, number, p_value
from plsmga.report.words import KIND_TITLES
from plsmga.runner.study import Study
from plsmga.tables import Row, Tables, grouped, select


def rows_text(dataset: Dataset) -> str:
    groups = dataset.groups
    used = (
        in_words((f"{group.used:,} in {group.name}" for group in groups), 100)
        if len(groups) > 1
        else f"{groups[0].used:,}"
    )
    if any(group.design.ids is not None for group in groups):
        units = in_words((f"{group.design.units(group.used):,}" for group in groups), 100)
        shared = in_words((f"{dataset.shared_units(group):,}" for group in groups), 100)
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
    yield comparisons.invariance_section(study, tables.get("invariance", []), raw=False)
    yield comparisons.distance_section(study, tables.get("distances", []), raw=False)
    for (kind,), rows in grouped(tables.get("omnibus", []), "kind").items():
        yield comparisons.omnibus_section(study, kind, rows)
    for (kind,), rows in grouped(comparisons.lead_rows(tables, findings.effects), "kind").items():
        yield comparisons.difference_section(study, kind, rows)


def _estimates(study: Study, tables: Tables, kind: str) -> Section:
    """An interval stands under its estimate, so each group is one column."""
    rows = select(tables["estimates"], kind=kind)
    tested = any(row["se"] is not None for row in rows)
    shown = select(tables.get("intervals", []), kind=kind) if kind not in ("control", "simple_slope") else []
    t_width = max((len(number(row["t"], 2)) for row in rows), default=0)
    intervals, lines = grouped(shown, "parameter"), []

    def numbers(estimate: str, t: str = "", p: str = "") -> str:
        return f"{estimate} {t:>{t_width}} {p:>6}" if tested else estimate

    for (parameter,), own in grouped(rows, "parameter").items():
        lines.append([parameter, *(numbers(number(r["estimate"]), number(r["t"], 2), p_value(r["p"])) for r in own)])
        methods = grouped(intervals.get((parameter,), []), "method")
        lines += [[f"  {method}", *map(_limits, limits)] for (method,), limits in methods.items()]
    for (outcome,), own in grouped(
        select(tables["estimates"], kind="r2") if kind == "path" else [], "parameter"
    ).items():
        lines.append([f"R² of {outcome}", *(numbers(number(row["estimate"])) for row in own)])
    title = KIND_TITLES[kind] + (f", with {confidence(study.spec.alpha)} intervals" if shown else "")
    groups = [(sample.name, [numbers("est.", "t", "p")]) for sample in study.described]
    return Section(title, [""], groups, lines, note_on_kind(study, kind))


def _limits(row: Row) -> str:
    return "" if row["lower"] is None else f"[{number(row['lower'])}, {number(row['upper'])}]"
