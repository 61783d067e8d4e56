"""The counts of rows, and the indicators' descriptive statistics."""

from collections.abc import Iterator
from dataclasses import replace

from plsmga.analyses.interface import Run
from plsmga.data.dataset import Dataset
from plsmga.document import apa
from plsmga.document.section import Section
from plsmga.document.text import in_words
from plsmga.document.words import group_title
from plsmga.study.study import Study


def rows_text(dataset: Dataset) -> str:
    groups = dataset.groups
    used = (
        in_words((f"{group.used:,} in {group.name}" for group in groups), 100)
        if len(groups) > 1
        else f"{groups[0].used:,}"
    )
    if any(group.design.ids is not None for group in groups):
        clusters = in_words((f"{group.design.clusters(group.used):,}" for group in groups), 100)
        shared = in_words((f"{dataset.shared_clusters(group):,}" for group in groups), 100)
        used += f", in {clusters} clusters" + (
            f", of which {shared} are in another group too" if len(groups) > 1 else ""
        )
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


def rows_section(dataset: Dataset) -> Section:
    groups = dataset.groups
    counts = {"read": [group.read for group in groups]}
    for reason in dict.fromkeys(reason for group in groups for reason in group.dropped):
        counts[f"dropped: {reason}"] = [group.dropped.get(reason, 0) for group in groups]
    counts["used"] = [group.used for group in groups]
    if any(group.design.ids is not None for group in groups):
        counts["clusters"] = [group.design.clusters(group.used) for group in groups]
        counts["of these, in another group too"] = list(map(dataset.shared_clusters, groups))
    if any(group.design.weights is not None for group in groups):
        counts["effective size"] = [round(group.design.effective_size(group.used)) for group in groups]
    if any(group.filled_cells for group in groups):
        counts["cells filled in"] = [group.filled_cells for group in groups]
    rows = [[name, *(f"{count:,}" for count in values)] for name, values in counts.items()]
    note = " ".join(f"Also left out: {count:,} row(s), {reason}." for reason, count in dataset.ungrouped.items())
    return Section("Rows", [""], [("", [group.name]) for group in groups], rows, note, ("rows",))


def paper(run: Run) -> Iterator[Section]:
    yield replace(rows_section(run.dataset), title="Sample", keys=["Rows"])
    yield _descriptives(run.study)


def _descriptives(study: Study) -> Section:
    model, reverse, lines = study.model, study.spec.data.reverse, []
    moments = [group.means_and_sds() for group in study.reported_groups]
    for k, name in enumerate(model.columns):
        heading = [model.constructs[model.construct_of[k]] if k < len(model.indicators) else "Controls"]
        if heading not in lines:
            lines.append(heading)
        sign = -1 if name in reverse else 1
        cells = (cell for means, sds in moments for cell in (apa.number(sign * means[k], 2), apa.number(sds[k], 2)))
        lines.append([f"{name} (R)" if name in reverse else name, *cells])
    note = "Of the rows that were used" + (", weighted." if study.spec.data.weight else ".")
    note += " (R) is reverse-keyed, and shown as answered." if reverse else ""
    columns = [(group_title(group.name), ["M", "SD"]) for group in study.reported_groups]
    return Section("Descriptive Statistics of the Indicators", ["Indicator"], columns, lines, note)
