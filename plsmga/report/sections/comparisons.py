"""The tables of the tests between groups, in the order in which they are read."""

from collections.abc import Iterator

from plsmga.findings.conduct import applied_adjustment
from plsmga.findings.effects import Effects
from plsmga.findings.procedure import pair_of
from plsmga.inference.adjust import reaches
from plsmga.report.table import Section
from plsmga.report.text import confidence, in_any_unit, in_words, number, p_value
from plsmga.report.words import ADJUSTMENTS, KIND_NAMES, KIND_TITLES, order_of_difference, pair_name
from plsmga.runner.study import Study
from plsmga.spec.schema import Spec
from plsmga.tables import COMPARISON, Row, Tables, distinct, grouped, is_decided, select

LONGEST_COLUMN_NAME = 10
VARIANT_TITLES = {
    "equal_weights": "equal weights",
    "reliability": "also corrected for reliability",
    "scale": "also in the answers' units",
    "careful_responses": "no straight-liners or duplicates",
    "missing_values": "missing values treated otherwise",
}
_YES_OR_NO = {True: "yes", False: "no", None: ""}


def comparison_sections(study: Study, tables: Tables) -> Iterator[Section]:
    """Everything, with each raw p beside its adjusted one."""
    yield invariance_section(study, tables.get("invariance", []), raw=len(study.pairs) > 1)
    yield distance_section(study, tables.get("distances", []), raw=len(study.pairs) > 1)
    for (kind,), rows in grouped(tables.get("omnibus", []), "kind").items():
        yield omnibus_section(study, kind, rows)
    for (kind,), rows in grouped(tables.get("differences", []), "kind").items():
        yield difference_section(study, kind, rows)
    yield sensitivity_section(study, tables)
    for (kind,), rows in grouped(tables.get("comparisons", []), "kind").items():
        yield comparison_section(study, kind, rows)


def lead_rows(tables: Tables, effects: Effects | None) -> list[Row]:
    """Those of the test that the summary goes by; if none decided anything, of the first that ran."""
    rows = [*tables.get("differences", []), *tables.get("comparisons", [])]
    return select(rows, test=effects.lead if effects else rows[0]["test"]) if rows else []


def _starred(p: float | None, significant: bool | None) -> str:
    if significant is None:
        return "n/a "
    text = p_value(p) if p is not None else "yes" if significant else "no"
    return text + ("*" if significant else " ")


def decision(row: Row) -> str:
    text = _starred(row.get("p_adjusted"), row["significant"])
    return f"{text.rstrip()}?" if _is_powerless(row) else text


def _is_powerless(row: Row) -> bool:
    return row["significant"] is not None and not is_decided(row)


def marked(label: str, rows: list[Row]) -> str:
    return f"{label} (!)" if any(row["mirrored"] or row.get("not_invariant") for row in rows) else label


def _pair(row: Row) -> str:
    return pair_name(pair_of(row) if "group_1" in row else None)


def note_on(study: Study, rows: list[Row], more: str = "", column: str = "p") -> str:
    by_adjustment: dict[str, list[str]] = {}
    for (test,), own in grouped(rows, "test").items():
        if adjustment := applied_adjustment(own):
            by_adjustment.setdefault(adjustment, []).append(test)
    ways = [
        ADJUSTMENTS[adjustment] + (f" for {in_words(tests)}" if len(by_adjustment) > 1 else "")
        for adjustment, tests in by_adjustment.items()
    ]
    note = f"{more} {column} is {', and '.join(ways)}; * marks p <= {study.spec.alpha:g}." if ways else more
    if any(map(_is_powerless, rows)):
        note += " ? had too few permutations to be significant."
    causes = {"mirrored": "a mirrored construct", "not_invariant": "a construct that is measured differently"}
    if spoilers := [words for key, words in causes.items() if any(row.get(key) for row in rows)]:
        note += f" (!) is spoiled by {' or '.join(spoilers)}."
    return note.strip()


def _p_cells(row: Row, raw: bool) -> list[str]:
    return [p_value(row.get("p")), decision(row)] if raw else [decision(row)]


def _p_columns(raw: bool) -> list[str]:
    return ["p", "adj. p "] if raw else ["p "]


def _by_pair(study: Study, rows: list[Row]) -> Iterator[tuple[list[list[str]], list[Row]]]:
    """Each pair's rows, with its subheading if there are several."""
    for own in grouped(rows, "group_1", "group_2").values():
        yield [[_pair(own[0])]] * (len(study.pairs) > 1), own


def invariance_section(study: Study, rows: list[Row], *, raw: bool) -> Section:
    confirm, lines = study.spec.micom.confirm, []
    for subheading, of_pair in _by_pair(study, rows):
        lines += subheading
        for (construct,), (step_2, *step_3) in grouped(of_pair, "construct").items():
            cells = [number(step_2["statistic"]), *_p_cells(step_2, raw)]
            if confirm:
                p = step_2["p_all_constructs"]
                cells += [p_value(step_2["p_jackknife"])] * raw
                cells.append(_starred(p, None if p is None else reaches(p, study.spec.alpha)))
            cells += [cell for row in step_3 for cell in (number(row["statistic"]), *_p_cells(row, raw))]
            lines.append([marked(construct, [step_2]), *cells, step_2["verdict"] or ""])
    groups = [
        ("composition", ["c", *_p_columns(raw), *(["jack.", "adj. "] if raw else ["jack. "]) * confirm]),
        ("means", ["diff.", *_p_columns(raw)]),
        ("variances", ["log ratio", *_p_columns(raw)]),
        ("", ["verdict"]),
    ]
    note = note_on(study, rows, verdict_rule(study.spec), "adj. p" if raw else "p")
    return Section("Is each construct measured alike? (MICOM)", [""], groups, lines, note, ("invariance",))


def verdict_rule(spec: Spec) -> str:
    if not spec.micom.confirm:
        return ""
    margin = f", and c is below {spec.micom.margin:g}" if spec.micom.margin < 1 else ""
    return f"The verdict is none only if the jackknife's p, adjusted over all constructs, rejects too{margin}."


def distance_section(study: Study, rows: list[Row], *, raw: bool) -> Section:
    lines, words = [], {"indicator": "whole model", "construct": "structural model"}
    for (matrix,), of_matrix in grouped(rows, "matrix").items():
        lines += [[words[matrix]]] * (len(study.pairs) > 1)
        for both in grouped(of_matrix, "group_1", "group_2").values():
            cells = (cell for row in both for cell in (number(row["statistic"]), *_p_cells(row, raw)))
            lines.append([marked(_pair(both[0]) if len(study.pairs) > 1 else words[matrix], both), *cells])
    note = note_on(
        study,
        rows,
        column=f"A pair's {'adj. ' * raw}p" if len(study.pairs) > 1 and any("group_1" in row for row in rows) else "p",
    )
    if study.model.interactions or study.model.controls:
        note += " Products and controls are left out."
    groups = [(name, ["distance", *_p_columns(raw)]) for name in ("geodesic", "squared Euclidean")]
    return Section("Do the models differ? (distances of implied correlations)", [""], groups, lines, note)


def omnibus_section(study: Study, kind: str, rows: list[Row]) -> Section:
    lines = [
        [marked(name, tests), *(cell for row in tests for cell in (number(row["statistic"], 2), *_p_cells(row, True)))]
        for (name,), tests in grouped(rows, "parameter").items()
    ]
    groups = [(test, ["statistic", *_p_columns(True)]) for (test,) in distinct(rows, "test")]
    note = note_on(study, rows, column="adj. p")
    return Section(f"{KIND_TITLES[kind]}: do they differ across all groups?", [""], groups, lines, note, ("omnibus",))


def difference_section(study: Study, kind: str, rows: list[Row]) -> Section:
    """Of one test. Only the jackknife has an interval and a conclusion."""
    test, lines = rows[0]["test"], []
    limits, margin = (["lower", "upper"], study.spec.equivalence) if test == "jackknife" else ([], None)
    checked = any(row.get("robust") is not None for row in rows)
    for subheading, of_pair in _by_pair(study, rows):
        lines += subheading
        for row in of_pair:
            numbers = (number(row[column]) for column in ("estimate_1", "estimate_2", "difference", *limits))
            cells = [marked(row["parameter"], [row]), *numbers, *_p_cells(row, "p" in row)]
            cells += [_YES_OR_NO[row["robust"]]] if checked else []
            lines.append([*cells, row["conclusion"] or ""] if margin else cells)
    names = [sample.name for sample in study.groups]
    short = len(names) == 2 and max(map(len, names)) <= LONGEST_COLUMN_NAME
    groups = [
        ("pooled slopes" if test == "moderation" else "estimates", names if short else ["first", "second"]),
        (f"{confidence(study.spec.alpha)} interval" if limits else "", ["diff.", *limits]),
        ("", _p_columns(True) if "p" in rows[0] else ["differs?"]),
        *([("", ["robust"])] if checked else []),
        *([(f"within ±{margin:g}?", ["conclusion"])] if margin else []),
    ]
    more = f"diff. is {order_of_difference(study.pairs)}{', and its interval is not adjusted' if limits else ''}."
    title = f"{KIND_TITLES[kind]}: how large is each difference? ({test} test)"
    return Section(title, [""], groups, lines, note_on(study, rows, more, "adj. p"), ("differences",))


def sensitivity_section(study: Study, tables: Tables) -> Section:
    """Of the significant differences only; sensitivity.csv has all."""
    checks, lines = grouped(tables.get("sensitivity", []), *COMPARISON), []
    for row in (row for row in tables.get("differences", []) if row.get("robust") is not None):
        kind = "" if row["kind"] == "path" else f" ({KIND_NAMES[row['kind']]})"
        lines.append([f"{row['parameter']}{kind}, {_pair(row)}"])
        for check in checks[tuple(row[column] for column in COMPARISON)]:
            show = in_any_unit if check["variant"] == "scale" else number
            numbers = (show(check[column]) for column in ("estimate_1", "estimate_2", "difference", "se"))
            name = VARIANT_TITLES[check["variant"]]
            lines.append([name, *numbers, p_value(check["p_adjusted"]), _YES_OR_NO[check["holds"]]])
    groups = [("estimates", ["first", "second"]), ("", ["diff.", "SE", "adj. p", "holds"])]
    note = (
        "The jackknife test is repeated in each variant, and holds if it is significant in the same direction. A"
        " difference is robust if all hold. A variant that cannot be estimated is empty."
    )
    return Section("Are the differences robust? (sensitivity checks)", [""], groups, lines, note)


def comparison_section(study: Study, kind: str, rows: list[Row]) -> Section:
    lines = []
    for subheading, of_pair in _by_pair(study, rows):
        lines += subheading
        for (parameter,), tests in grouped(of_pair, "parameter").items():
            cells = (cell for row in tests for cell in _p_cells(row, "p" in row))
            lines.append([marked(parameter, tests), number(tests[0]["difference"]), *cells])
    groups = [
        ("", ["conf.set"]) if test == "confidence_set" else (test, _p_columns(True))
        for (test,) in distinct(rows, "test")
    ]
    pooled = ", in slopes on the pooled scores" if rows[0]["test"] == "moderation" else ""
    note = note_on(study, rows, f"diff. is {order_of_difference(study.pairs)}{pooled}.", "adj. p")
    title = f"{KIND_TITLES[kind]}: which pairs differ, by each test?"
    return Section(title, [""], [("", ["diff."]), *groups], lines, note, ("comparisons",))
