"""The tables of the tests between groups, in the order in which they are read."""

from collections.abc import Iterator

from plsmga.report.layout import Section
from plsmga.report.text import number, p_value
from plsmga.report.words import ADJUSTMENTS, KIND_TITLES, pair_name
from plsmga.runner.study import Study
from plsmga.tables import Row, Tables, distinct, grouped


def comparison_sections(study: Study, tables: Tables) -> Iterator[Section]:
    yield _invariance(study, tables.get("invariance", []))
    for (matrix,), rows in grouped(tables.get("distances", []), "matrix").items():
        yield _distances(study, matrix, rows)
    for (kind,), rows in grouped(tables.get("omnibus", []), "kind").items():
        yield _omnibus(study, kind, rows)
    for (kind,), rows in grouped(tables.get("comparisons", []), "kind").items():
        yield _comparisons(study, kind, rows)


def _decision(row: Row) -> str:
    if row["significant"] is None:
        return "none "
    text = p_value(row["p_adjusted"]) if "p_adjusted" in row else "yes" if row["significant"] else "no"
    return text + ("*" if row["significant"] else " ")


def _marked(label: str, rows: list[Row]) -> str:
    return f"{label} (!)" if any(row["mirrored"] for row in rows) else label


def _note(study: Study, rows: list[Row], more: str = "") -> str:
    note = f"{more} p is {ADJUSTMENTS[study.spec.adjust]}; * marks p <= {study.spec.alpha:g}."
    mirrored = any(row["mirrored"] for row in rows)
    return note.strip() + (" (!) is spoiled by a mirrored construct; see the warning." if mirrored else "")


def _invariance(study: Study, rows: list[Row]) -> Section:
    lines = []
    for of_pair in grouped(rows, "group_1", "group_2").values():
        lines.append([pair_name(of_pair[0])])
        for (construct,), measures in grouped(of_pair, "construct").items():
            cells = [cell for row in measures for cell in (number(row["statistic"]), _decision(row))]
            lines.append([_marked(construct, measures), *cells, measures[0]["verdict"] or ""])
    groups = [
        ("composition", ["c", "p "]),
        ("means", ["diff.", "p "]),
        ("variances", ["log ratio", "p "]),
        ("", ["verdict"]),
    ]
    return Section("Is each construct measured alike? (MICOM)", [""], groups, lines, _note(study, rows))


def _distances(study: Study, matrix: str, rows: list[Row]) -> Section:
    lines = [
        [
            _marked(pair_name(both[0]), both),
            *(cell for row in both for cell in (number(row["statistic"]), _decision(row))),
        ]
        for both in grouped(rows, "group_1", "group_2").values()
    ]
    what = "the whole model" if matrix == "indicator" else "the structural model"
    groups = [("geodesic", ["distance", "p "]), ("squared Euclidean", ["distance", "p "])]
    return Section(f"Does {what} differ? (implied {matrix} correlations)", [""], groups, lines, _note(study, rows))


def _omnibus(study: Study, kind: str, rows: list[Row]) -> Section:
    lines = [
        [_marked(parameter, tests), *(cell for row in tests for cell in (number(row["statistic"], 2), _decision(row)))]
        for (parameter,), tests in grouped(rows, "parameter").items()
    ]
    groups = [(test, ["statistic", "p "]) for (test,) in distinct(rows, "test")]
    return Section(f"{KIND_TITLES[kind]}: do they differ across all groups?", [""], groups, lines, _note(study, rows))


def _comparisons(study: Study, kind: str, rows: list[Row]) -> Section:
    lines = []
    for of_pair in grouped(rows, "group_1", "group_2").values():
        lines.append([pair_name(of_pair[0])])
        for (parameter,), tests in grouped(of_pair, "parameter").items():
            lines.append([_marked(parameter, tests), number(tests[0]["difference"]), *map(_decision, tests)])
    groups = [("", ["conf.set" if test == "confidence_set" else test]) for (test,) in distinct(rows, "test")]
    note = _note(study, rows, "diff. is the first group minus the second.")
    return Section(
        f"{KIND_TITLES[kind]}: which pairs differ? (p of each test)", [""], [("", ["diff."]), *groups], lines, note
    )
