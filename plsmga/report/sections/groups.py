"""The tables that show the groups side by side."""

from collections.abc import Callable, Iterator, Mapping, Sequence

from plsmga.data.dataset import Dataset
from plsmga.report.table import Section
from plsmga.report.text import confidence, number, p_value, percent
from plsmga.report.words import KIND_TITLES, controls_note
from plsmga.runner.study import Study
from plsmga.tables import Row, Tables, grouped, select

Columns = Mapping[str, Callable[[Row], str]]
_ESTIMATE: Columns = {"est.": lambda row: number(row["estimate"])}
_TESTED: Columns = {**_ESTIMATE, "t": lambda row: number(row["t"], 2), "p": lambda row: p_value(row["p"])}
_ALWAYS_SHOWN = (
    "path",
    "control",
    "r2",
    "indirect",
    "simple_slope",
    "conditional_indirect",
    "moderated_mediation",
    "custom",
)
LEVELS_NOTE = "A moderator's level is in standard deviations of its own group, and so another raw value in each."


def data_section(dataset: Dataset) -> Section:
    groups = dataset.groups
    counts = {"read": [group.read for group in groups]}
    for reason in dict.fromkeys(reason for group in groups for reason in group.dropped):
        counts[f"dropped: {reason}"] = [group.dropped.get(reason, 0) for group in groups]
    counts["used"] = [group.used for group in groups]
    if any(group.design.ids is not None for group in groups):
        counts["units"] = [group.design.clusters(group.used) for group in groups]
        counts["of these, in another group too"] = list(map(dataset.shared_clusters, groups))
    if any(group.design.weights is not None for group in groups):
        counts["effective size"] = [round(group.design.effective_size(group.used)) for group in groups]
    if any(group.filled_cells for group in groups):
        counts["cells filled in"] = [group.filled_cells for group in groups]
    rows = [[name, *(f"{count:,}" for count in values)] for name, values in counts.items()]
    note = " ".join(f"Also left out: {count:,} row(s), {reason}." for reason, count in dataset.ungrouped.items())
    return Section("Rows", [""], [("", [group.name]) for group in groups], rows, note, ("rows",))


def group_sections(study: Study, tables: Tables) -> Iterator[Section]:
    """Measurement first, then the structural model: the order in which they are judged."""
    model, spec, estimates = study.model, study.spec, tables["estimates"]
    tested = _TESTED if any(row["se"] is not None for row in estimates) else _ESTIMATE
    by_kind = {kind: select(estimates, kind=kind) for kind in KIND_TITLES}
    for kind, mode, order in (("loading", "A", 1), ("weight", "B", -1)):
        wanted = {
            " -> ".join((model.constructs[j], indicator)[::order])
            for j in model.multi_item(*("A", "B", "sum") if kind in spec.compare else (mode,))
            for indicator in model.measures[model.blocks[j]]
        }
        rows = [row for row in by_kind[kind] if row["parameter"] in wanted]
        yield _side_by_side(study, KIND_TITLES[kind], rows, ["parameter"], tested, topic=kind)
    yield _reliability(study, tables["quality"])
    yield _validity(study, tables)
    yield fit_section(study, tables.get("fit", []))

    shown = [kind for kind in KIND_TITLES if kind in (*_ALWAYS_SHOWN, *spec.compared_kinds)]
    for kind in (kind for kind in shown if kind not in ("loading", "weight")):
        yield _side_by_side(
            study, KIND_TITLES[kind], by_kind[kind], ["parameter"], tested, note_on_kind(study, kind), kind
        )
    sizes = [row | {"link": f"{row['other']} -> {row['construct']}"} for row in select(tables["quality"], measure="f2")]
    yield _side_by_side(study, "Effect sizes", sizes, ["link"], {"f²": _column("value")})
    yield slope_region_section(tables.get("slope_regions", []))
    limits: Columns = {side: _column(side) for side in ("lower", "upper")}
    for kind in (kind for kind in shown if kind in ("path", "r2", "moderated_mediation", "custom", *spec.compare)):
        title = f"{KIND_TITLES[kind]}: {confidence(spec.alpha)} intervals"
        rows = select(tables.get("intervals", []), kind=kind)
        yield _side_by_side(study, title, rows, ["parameter", "method"], limits, topic=f"intervals of {kind}")

    yield prediction_section(study, tables)


def note_on_kind(study: Study, kind: str) -> str:
    if kind == "control":
        return controls_note(study.model)
    parameters = study.parameters
    rows = parameters.rows_of(kind)
    in_sd = (" at " in f" {parameters.all[row].condition}" and not parameters.nonexistent_levels[row] for row in rows)
    return LEVELS_NOTE if any(in_sd) else ""


def prediction_section(study: Study, tables: Tables) -> Section:
    errors: Columns = {"Q²": _column("q2_predict"), "RMSE": _column("rmse"), "LM": _column("rmse_lm")}
    note = "Q² above 0 beats the mean; an RMSE below LM beats the linear model."
    return _side_by_side(
        study, "Out-of-sample prediction", tables.get("prediction", []), ["indicator"], errors, note, "prediction"
    )


def slope_region_section(regions: list[Row]) -> Section:
    words, lines = {1: "positive", -1: "negative", None: "not significant"}, []
    for (parameter, moderator), rows in grouped(regions, "parameter", "moderator").items():
        lines.append([f"{parameter} along {moderator}"])
        lines += [
            [r["group"], number(r["lower"], 2), number(r["upper"], 2), percent(r["share"]), words[r["sign"]]]
            for r in rows
        ]
    groups = [("moderator", ["from", "to", "% of rows"]), ("", ["slope"])]
    note = f"Each point is tested on its own, without adjustment. {LEVELS_NOTE}"
    return Section("Where is a slope significant? (Johnson-Neyman)", [""], groups, lines, note)


def _column(name: str) -> Callable[[Row], str]:
    return lambda row: number(row.get(name))


def _side_by_side(
    study: Study, title: str, rows: list[Row], keys: Sequence[str], columns: Columns, note: str = "", topic: str = ""
) -> Section:
    names = [sample.name for sample in study.reported_groups]
    lines, previous = [], None
    for key, members in grouped(rows, *keys).items():
        by_group = {row["group"]: row for row in members}
        first = "" if key[0] == previous else key[0]
        lines.append([first, *key[1:], *(show(by_group[name]) for name in names for show in columns.values())])
        previous = key[0]
    return Section(title, [""] * len(keys), [(name, list(columns)) for name in names], lines, note, (topic,))


def _reliability(study: Study, quality: list[Row]) -> Section:
    measures = {"alpha": "cronbach_alpha", "rho_A": "rho_a", "rho_C": "rho_c", "AVE": "ave"}
    rows = [
        {"group": group, "construct": construct, **{row["measure"]: row["value"] for row in members}}
        for (group, construct), members in grouped(
            [r for r in quality if r["measure"] in measures.values()], "group", "construct"
        ).items()
    ]
    columns = {heading: _column(measure) for heading, measure in measures.items()}
    return _side_by_side(study, "Reliability", rows, ["construct"], columns, topic="reliability")


def _validity(study: Study, tables: Tables) -> Section:
    rows = tables.get("validity") or select(tables["quality"], measure="htmt")
    rows = [row | {"pair": f"{row['construct']} with {row['other']}", "name": row["measure"].upper()} for row in rows]
    rows = [row for own in grouped(rows, "pair").values() for row in own]
    bounded = any(row.get("upper") is not None for row in rows)
    columns = {name: _column(name) for name in ("value", "upper")[: 1 + bounded]}
    note = f"upper is the one-sided {confidence(study.spec.alpha)} bootstrap limit." if bounded else ""
    return _side_by_side(study, "Discriminant validity", rows, ["pair", "name"], columns, note)


def fit_section(study: Study, rows: list[Row]) -> Section:
    names = {"srmr": "SRMR", "d_uls": "d_ULS", "d_g": "d_G", "chi2": "chi²", "nfi": "NFI"}
    columns, note = {"value": _column("value")}, ""
    if any(row["p"] is not None for row in rows):
        level = confidence(study.spec.alpha)
        columns |= {level: _column("null_upper"), "p": lambda row: p_value(row["p"])}
        note = f"Where the model holds, {level} of bootstrap samples lie below the second number; a low p means misfit."
    if rows and (study.model.interactions or study.model.controls):
        note += " Products and controls are left out."
    named = [row | {"name": names[row["measure"]]} for row in rows]
    return _side_by_side(study, "Model fit", named, ["model", "name"], columns, note.strip(), "fit")
