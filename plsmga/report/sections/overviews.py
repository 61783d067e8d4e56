"""For many groups, tables with one row for each construct or parameter in place of one for each pair."""

from plsmga.findings.procedure import pair_of
from plsmga.report.sections.comparisons import decision, marked, note_on
from plsmga.report.table import Section
from plsmga.report.text import confidence, number
from plsmga.report.words import KIND_TITLES, pair_name
from plsmga.runner.study import Study
from plsmga.tables import VERDICTS, Row, grouped, select


def invariance_overview(rows: list[Row]) -> Section:
    lines = []
    for (construct,), own in grouped(select(rows, measure="compositional"), "construct").items():
        lowest = min((row["statistic"] for row in own if row["statistic"] is not None), default=None)
        counts = (str(len(select(own, verdict=verdict))) for verdict in VERDICTS["verdict"])
        lines.append([marked(construct, own), number(lowest), *counts])
    groups = [("", ["lowest c"]), ("pairs by verdict", list(VERDICTS["verdict"]))]
    return Section("Is each construct measured alike? (MICOM)", [""], groups, lines, topics=("invariance",))


def difference_overview(study: Study, kind: str, rows: list[Row], omnibus: list[Row]) -> Section:
    """Of one test of pairs, beside the tests across all groups."""
    test, across, lines = rows[0]["test"], grouped(omnibus, "parameter"), []
    limits = ["lower", "upper"] if test == "jackknife" else []
    for (parameter,), own in grouped(rows, "parameter").items():
        clearest = min(own, key=lambda row: (row.get("p") is None, row.get("p"), -abs(row["difference"])))
        numbers = (number(clearest[column]) for column in ("difference", *limits))
        cells = [pair_name(pair_of(clearest)), *numbers, decision(clearest), str(len(select(own, significant=True)))]
        lines.append([marked(parameter, own), *cells, *map(decision, across.get((parameter,), []))])
    groups = [
        ("the pair with the smallest p", ["pair", "diff.", *limits, "adj. p "]),
        ("pairs that", ["differ"]),
        *((name, ["adj. p "]) for (name,) in grouped(omnibus, "test")),
    ]
    more = f"The {confidence(study.spec.alpha)} interval is not adjusted." if limits else ""
    title = f"{KIND_TITLES[kind]}: do they differ between the groups? ({test} test)"
    note = note_on(study, [*rows, *omnibus], more, "adj. p")
    return Section(title, [""], groups, lines, note, topics=("differences", "omnibus"))
