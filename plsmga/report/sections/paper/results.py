"""All tables of a paper in their order, with those of invariance and of the structural model."""

from collections.abc import Iterator
from dataclasses import replace

from plsmga.data.dataset import Dataset
from plsmga.findings.analysis import Findings
from plsmga.findings.procedure import pair_of
from plsmga.report.sections import comparisons, groups
from plsmga.report.sections.measurement import thresholds_note
from plsmga.report.sections.paper.cells import bounded, limits, number, p_value, restyled, restyled_p
from plsmga.report.sections.paper.measures import Measures
from plsmga.report.sections.shown import with_notes
from plsmga.report.table import Section
from plsmga.report.text import confidence
from plsmga.report.words import INTERVALS, KIND_TITLES, TESTS, group_title, main_interval, pair_name
from plsmga.runner.study import Study
from plsmga.tables import Row, Tables, grouped, select

_EFFECTS = (
    "specific_indirect",
    "indirect",
    "total",
    "simple_slope",
    "conditional_indirect",
    "moderated_mediation",
    "custom",
)


def paper_sections(study: Study, dataset: Dataset, tables: Tables, findings: Findings) -> list[Section]:
    measures = Measures(study, tables, findings.measurement)
    sections = [
        replace(groups.data_section(dataset), title="Sample", keys=["Rows"]),
        *measures.sections(),
        restyled(groups.fit_section(study, tables.get("fit", [])), "Model Fit"),
        *_invariance(study, tables.get("invariance", [])),
        *_structural(study, tables, measures),
        restyled(groups.slope_region_section(tables.get("slope_regions", [])), "Regions of Significance of the Slopes"),
        restyled(groups.prediction_section(study, tables), "Out-of-FittedGroup Prediction"),
        *_differences(study, tables, findings),
    ]
    return with_notes(sections, findings.notes)


def _title(text: str) -> str:
    return " ".join(word if word in ("of", "the") else word[0].upper() + word[1:] for word in text.split())


def _invariance(study: Study, rows: list[Row]) -> Iterator[Section]:
    spec, step_2, step_3 = study.spec, list[list[str]](), list[list[str]]()
    for of_pair in grouped(rows, "group_1", "group_2").values():
        for lines in (step_2, step_3):
            lines.append([pair_name(pair_of(of_pair[0]))])
        for (construct,), (first, *others) in grouped(of_pair, "construct").items():
            label, confirmed = comparisons.marked(construct, [first]), [p_value(first["p_all_constructs"])]
            cells = bounded(first["statistic"]), bounded(first["null_lower"]), _decision(first)
            step_2.append([label, *cells, *confirmed * spec.micom.confirm])
            tests = ((number(r["statistic"]), limits(r["null_lower"], r["null_upper"]), _decision(r)) for r in others)
            step_3.append([label, *(cell for own in tests for cell in own), first["verdict"] or ""])
    columns = ["c", f"{100 * spec.alpha:g}% quantile", "p", *["Jackknife p"] * spec.micom.confirm]
    more = "c is the correlation of the two groups' composites; the quantile is that of its permutations."
    note = comparisons.note_on(study, rows, f"{more} {comparisons.verdict_rule(spec)}".strip())
    yield Section(
        "Measurement Invariance (MICOM), Step 2: Composition",
        ["Construct"],
        [("", columns)],
        step_2,
        note,
        ("invariance",),
    )
    limits_name = f"{confidence(spec.alpha)} limits"
    headings = [
        ("Means", ["Difference", limits_name, "p"]),
        ("Variances", ["Log ratio", limits_name, "p"]),
        ("", ["Invariance"]),
    ]
    more = (
        "The limits are quantiles of the permutations, and no confidence interval. Paths can be compared under"
        " partial or full invariance."
    )
    note = comparisons.note_on(study, rows, more)
    yield Section("Measurement Invariance (MICOM), Step 3: Means and Variances", ["Construct"], headings, step_3, note)


def _decision(row: Row) -> str:
    return restyled_p(comparisons.decision(row))


def _structural(study: Study, tables: Tables, measures: Measures) -> Iterator[Section]:
    spec, model, parameters = study.spec, study.model, study.parameters
    estimates = grouped(tables["estimates"], "group")
    intervals = {(r["group"], r["kind"], r["parameter"], r["method"]): r for r in tables.get("intervals", [])}
    columns = ["t", "p"] * spec.has_standard_errors + [f"{confidence(spec.alpha)} CI"] * bool(spec.interval_names)

    def interval(row: Row) -> list[str]:
        if not spec.interval_names:
            return []
        own = intervals[row["group"], row["kind"], row["parameter"], main_interval(spec, row["kind"])]
        return [limits(own["lower"], own["upper"])]

    def cells(row: Row) -> list[str]:
        tests = [number(row["t"], 2), p_value(row["p"])] * spec.has_standard_errors
        return [row["parameter"], number(row["estimate"]), *tests, *interval(row)]

    def note(kind: str, *, tested: bool = True) -> str:
        text = f"CI = {INTERVALS[main_interval(spec, kind)]} confidence interval. " if spec.interval_names else ""
        return text + ("p is two-sided and not adjusted. " if spec.has_standard_errors and tested else "")

    paths, explained, effects = list[list[str]](), list[list[str]](), {kind: list[list[str]]() for kind in _EFFECTS}
    for sample in study.reported_groups:
        rows, subheading = estimates[sample.name,], [[f"{group_title(sample.name)} (n = {sample.n:,})"]]
        paths += subheading
        for row, source, (_, outcome) in zip(rows, model.predictor_names, model.coefficients, strict=False):
            names = model.constructs[outcome], source
            f2, vif = (
                measures.quality(sample, "f2", *names),
                measures.judged(lambda v: number(v, 2), sample, "vif", *names),
            )
            paths.append([*cells(row), number(f2), vif])
        explained += subheading
        for r2, adjusted in zip(select(rows, kind="r2"), select(rows, kind="r2_adjusted"), strict=True):
            explained.append([r2["parameter"], bounded(r2["estimate"]), *interval(r2), bounded(adjusted["estimate"])])
        for kind, lines in effects.items():
            if len(parameters.rows_of(kind)) and (
                kind not in ("specific_indirect", "total") or kind in spec.compared_kinds
            ):
                lines += [*subheading, *map(cells, select(rows, kind=kind))]
    more = f"f² = effect size; VIF = variance inflation factor. {thresholds_note(measures.rules, 'vif')}"
    more += f" {groups.note_on_kind(study, 'control')}"
    yield Section(
        "Structural Model by Group",
        ["Path"],
        [("", ["β", *columns, "f²", "VIF"])],
        paths,
        (note("path") + more).strip(),
        ("path", "control", "intervals of path"),
    )
    headings = [("", ["R²", *columns[2 * spec.has_standard_errors :], "Adjusted R²"])]
    yield Section(
        "Explained Variance by Group",
        ["Outcome"],
        headings,
        explained,
        note("r2", tested=False).strip(),
        ("r2", "intervals of r2"),
    )
    for kind, lines in effects.items():
        more = groups.note_on_kind(study, kind)
        title = f"{_title(KIND_TITLES[kind])} by Group"
        yield Section(
            title,
            ["Effect"],
            [("", ["Estimate", *columns])],
            lines,
            (note(kind) + more).strip(),
            (kind, f"intervals of {kind}"),
        )


def _differences(study: Study, tables: Tables, findings: Findings) -> Iterator[Section]:
    distances = comparisons.distance_section(study, tables.get("distances", []), raw=len(study.pairs) > 1)
    yield restyled(distances, "Distances Between the Groups' Models")
    for (kind,), rows in grouped(tables.get("omnibus", []), "kind").items():
        yield restyled(
            comparisons.omnibus_section(study, kind, rows), f"Tests of {_title(KIND_TITLES[kind])} Across All Groups"
        )
    lead = comparisons.lead_rows(tables, findings.effects)
    for (kind,), rows in grouped(lead, "kind").items():
        section = comparisons.difference_section(study, kind, rows)
        section = replace(section, note=f"By {TESTS[rows[0]['test']]}. {section.note}")
        yield restyled(section, f"Differences in {_title(KIND_TITLES[kind])} Between Groups")
    yield restyled(comparisons.sensitivity_section(study, tables), "Sensitivity Checks of the Significant Differences")
    others = [row for row in tables.get("comparisons", []) if row["test"] != lead[0]["test"]]
    for (kind,), rows in grouped(others, "kind").items():
        title = f"Differences in {_title(KIND_TITLES[kind])} by Further Tests"
        yield restyled(comparisons.comparison_section(study, kind, rows), title)
