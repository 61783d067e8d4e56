"""The result rows as the tables of the terminal and the reports show them, and the notes that go under these."""

from collections.abc import Sequence
from dataclasses import replace

from plsmga.findings import caveats as c
from plsmga.findings.analysis import Findings, without_nonexistent_levels
from plsmga.findings.caveats import Caveat
from plsmga.findings.result_caveats import is_notable
from plsmga.report.sections.warnings import word
from plsmga.report.table import Section
from plsmga.report.words import with_levels_in_sd
from plsmga.runner.study import Study
from plsmga.tables import COMPARISON, Row, Tables

_TOPICS: dict[type[Caveat], str] = {
    **dict.fromkeys((c.Straightliners, c.DuplicateRows), "rows"),
    **dict.fromkeys((c.WeakConstruct, c.BiasedWholes, c.MirroredGroups), "path"),
    **dict.fromkeys((c.OpposedItems, c.LargeBlocks), "reliability"),
    **dict.fromkeys((c.FitOfUncorrectedFactors, c.UndefinedFit), "fit"),
    **dict.fromkeys((c.PermutedMeasurement, c.NarrowBootstrapResults, c.TooFewPermutations), "comparisons"),
    c.BiasedR2: "r2",
    c.RareCategories: "control",
    c.ShortIntervals: "intervals of path",
    c.UnlikeParts: "invariance",
    c.UnequalSizes: "omnibus",
    c.EmptyBenchmark: "prediction",
    c.Unadjusted: "differences",
}


def shown_tables(study: Study, tables: Tables, findings: Findings) -> Tables:
    """A moderator's levels say their unit, and a comparison says if one of its constructs is not comparable."""
    comparisons = findings.effects.comparisons if findings.effects else ()
    # A test across all groups has no pair.
    spoiled = {(o.kind, o.parameter, *pair) for o in comparisons if o.not_invariant for pair in (o.pair, (None, None))}

    def shown(row: Row) -> Row:
        if "kind" not in row:
            return row
        is_spoiled = tuple(row.get(column) for column in COMPARISON) in spoiled
        return row | {"parameter": with_levels_in_sd(row["kind"], row["parameter"]), "not_invariant": is_spoiled}

    if not spoiled and not study.model.interactions:
        return tables
    return {name: list(map(shown, rows)) for name, rows in without_nonexistent_levels(study, tables).items()}


def with_notes(sections: Sequence[Section], notes: Sequence[Caveat]) -> list[Section]:
    """The sections that have rows, each note under the first that it concerns."""
    kept = [section for section in sections if section.rows]
    for note in notes:
        if concerned := [k for k, section in enumerate(kept) if _topic(note) in section.topics]:
            section = kept[concerned[0]]
            kept[concerned[0]] = replace(section, notes=(*section.notes, word(note)))
    return kept


def _topic(note: Caveat) -> str | None:
    match note:
        case c.MirroredResamples(worst):
            return "path" if any(map(is_notable, worst)) else "loading"
        case c.HeavyTails(estimates):
            return estimates[0].kind
        case c.LimitsAtEdge(_, estimates):
            return f"intervals of {estimates[0].kind}"
        case c.EmptyIntervals(intervals):
            return f"intervals of {intervals[0][1].kind}"
    return _TOPICS.get(type(note))
