"""The tables of the tests between groups, in the order in which they are read."""

from collections.abc import Iterator

from plsmga.findings.conduct import applied_adjustment
from plsmga.findings.procedure import pair_of
from plsmga.inference.adjust import reaches
from plsmga.report.table import Section
from plsmga.report.text import in_words, number, p_value
from plsmga.report.words import ADJUSTMENTS, KIND_TITLES, pair_name
from plsmga.runner.study import Study
from plsmga.tables import Row, Tables, distinct, grouped, is_decided


def comparison_sections(study: Study, tables: Tables) -> Iterator[Section]:
    yield _invariance(study, tables.get("invariance", []))
    for (matrix,), rows in grouped(tables.get("distances", []), "matrix").items():
        yield _distances(study, matrix, rows)
    for (kind,), rows in grouped(tables.get("omnibus", []), "kind").items():
        yield _omnibus(study, kind, rows)
    for (kind,), rows in grouped(tables.get("differences", []), "kind").items():
        yield _differences(study, kind, rows)
    for (kind,), rows in grouped(tables.get("comparisons", []), "kind").items():
        yield _comparisons(study, kind, rows)


def _starred(p: float | None, significant: bool | None) -> str:
    if significant is None:
        return "n/a "
    text = p_value(p) if p is not None else "yes" if significant else "no"
    return text + ("*" if significant else " ")


def _decision(row: Row) -> str:
    text = _starred(row.get("p_adjusted"), row["significant"])
    return f"{text.rstrip()}?" if _is_powerless(row) else text


def _is_powerless(row: Row) -> bool:
    return row["significant"] is not None and not is_decided(row)


def _marked(label: str, rows: list[Row]) -> str:
    return f"{label} (!)" if any(row["mirrored"] for row in rows) else label


def _pair(row: Row) -> str:
    return pair_name(pair_of(row) if "group_1" in row else None)


def _note(study: Study, rows: list[Row], more: str = "", column: str = "p") -> str:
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
    mirrored = any(row["mirrored"] for row in rows)
    return note.strip() + (" (!) is spoiled by a mirrored construct; see the warning." if mirrored else "")


def _invariance(study: Study, rows: list[Row]) -> Section:
    confirm, lines = study.spec.micom.confirm, []
    for of_pair in grouped(rows, "group_1", "group_2").values():
        lines.append([_pair(of_pair[0])])
        for (construct,), measures in grouped(of_pair, "construct").items():
            cells = [cell for row in measures for cell in (number(row["statistic"]), _decision(row))]
            if confirm:
                p = measures[0]["p_jackknife_adjusted"]
                cells.insert(2, _starred(p, None if p is None else reaches(p, study.spec.alpha)))
            lines.append([_marked(construct, measures), *cells, measures[0]["verdict"] or ""])
    groups = [
        ("composition", ["c", "p ", "jack. "] if confirm else ["c", "p "]),
        ("means", ["diff.", "p "]),
        ("variances", ["log ratio", "p "]),
        ("", ["verdict"]),
    ]
    more = (
        "jack. is the jackknife's p; the verdict is none only if both tests of composition reject." if confirm else ""
    )
    return Section("Is each construct measured alike? (MICOM)", [""], groups, lines, _note(study, rows, more))


def _differences(study: Study, kind: str, rows: list[Row]) -> Section:
    margin, lines = study.spec.equivalence, []
    for of_pair in grouped(rows, "group_1", "group_2").values():
        lines.append([_pair(of_pair[0])])
        for row in of_pair:
            numbers = (number(row[column]) for column in ("estimate_1", "estimate_2", "difference", "lower", "upper"))
            cells = [_marked(row["parameter"], [row]), *numbers, p_value(row["p"]), _decision(row)]
            lines.append([*cells, row["conclusion"] or ""] if margin else cells)
    groups = [
        ("estimates", ["first", "second"]),
        (f"{100 * (1 - study.spec.alpha):g}% interval", ["diff.", "lower", "upper"]),
        ("", ["p", "adj. p "]),
        *([(f"within ±{margin:g}?", ["conclusion"])] if margin else []),
    ]
    note = _note(study, rows, "The interval is not adjusted.", "adj. p")
    return Section(f"{KIND_TITLES[kind]}: how large is each difference? (jackknife test)", [""], groups, lines, note)


def _distances(study: Study, matrix: str, rows: list[Row]) -> Section:
    lines = [
        [
            _marked(_pair(both[0]), both),
            *(cell for row in both for cell in (number(row["statistic"]), _decision(row))),
        ]
        for both in grouped(rows, "group_1", "group_2").values()
    ]
    note = _note(study, rows, column="A pair's p" if len(study.pairs) > 1 else "p")
    if study.model.products or study.model.controls:
        note += " Products and controls are left out."
    what = "the whole model" if matrix == "indicator" else "the structural model"
    groups = [("geodesic", ["distance", "p "]), ("squared Euclidean", ["distance", "p "])]
    return Section(f"Does {what} differ? (implied {matrix} correlations)", [""], groups, lines, note)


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
        lines.append([_pair(of_pair[0])])
        for (parameter,), tests in grouped(of_pair, "parameter").items():
            lines.append([_marked(parameter, tests), number(tests[0]["difference"]), *map(_decision, tests)])
    groups = [("", ["conf.set" if test == "confidence_set" else test]) for (test,) in distinct(rows, "test")]
    pooled = ", in slopes on the pooled scores" if rows[0]["test"] == "moderation" else ""
    note = _note(study, rows, f"diff. is the first group minus the second{pooled}.")
    return Section(
        f"{KIND_TITLES[kind]}: which pairs differ? (p of each test)", [""], [("", ["diff."]), *groups], lines, note
    )
