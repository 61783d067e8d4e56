"""Puts together the document of a Monte Carlo study."""

from collections.abc import Iterator
from functools import partial
from math import sqrt

import plsmga
from plsmga.report.document import Document, Figure, checks_section, spec_record, with_checks
from plsmga.report.layout import Section
from plsmga.report.text import in_words, percent
from plsmga.report.words import ADJUSTMENTS, pair_name, parameter_name
from plsmga.runner.checks import run_checks
from plsmga.simulation.monte_carlo import Rates
from plsmga.simulation.power import headline_rows, smallest_powerful_size
from plsmga.spec.load import LoadedSpec
from plsmga.spec.schema import Spec
from plsmga.tables import Row, Tables, distinct, grouped, select


def simulation_document(loaded: LoadedSpec, rates: Rates, seconds: float) -> Document:
    spec, tables = loaded.spec, {name: rows for name, rows in rates.tables.items() if rows}
    checks = run_checks(spec, loaded.source, tables)
    rejections, coverage = rates.tables["rejections"], rates.tables["coverage"]
    sections = [
        *_rejection_sections(spec, rejections),
        *_coverage_sections(spec, coverage),
        _power_section(rejections),
        checks_section(checks),
    ]
    record = {
        "resumed_runs": rates.resumed_runs,
        "warnings": rates.warnings,
        "timings": {"simulation": round(seconds, 3)},
    }
    return Document(
        title=loaded.name,
        tables=with_checks(tables, checks),
        record=spec_record(loaded, {}) | record,
        inputs=[*filter(None, [loaded.path])],
        sections=[section for section in sections if section.rows],
        summary=list(_summary(spec, rejections, coverage)),
        methods=_methods(spec),
        warnings=rates.warnings,
        checks=checks,
        figures=partial(_figures, spec.alpha, tables),
    )


def _by_size(rows: list[Row], keys: list[str], columns: list[str]) -> list[list[str]]:
    """A subheading per scenario and distribution; a line per key, with the columns for each size."""
    lines = []
    for (scenario, distribution), members in grouped(rows, "scenario", "distribution").items():
        lines.append([f"{scenario}, {distribution}"])
        for key, cells in grouped(members, *keys).items():
            by_size = {row["size"]: row for row in cells}
            lines.append(
                [
                    *key,
                    *(
                        percent(by_size.get(size, {}).get(column))
                        for (size,) in distinct(rows, "size")
                        for column in columns
                    ),
                ]
            )
    return lines


def _rejection_sections(spec: Spec, rejections: list[Row]) -> Iterator[Section]:
    rows = headline_rows(rejections)
    groups = [(f"n = {size}", ["%", "±"]) for (size,) in distinct(rows, "size")]
    note = "'any' is at least one rejection among a test's comparisons; ± is the Monte Carlo error."
    yield Section("Rejection rates, unadjusted", [""], groups, _by_size(rows, ["label"], ["rate", "se"]), note)
    if spec.adjust != "none":
        lines = _by_size(rows, ["label"], ["rate_adjusted", "se_adjusted"])
        yield Section("Rejection rates, adjusted", [""], groups, lines, f"p is {ADJUSTMENTS[spec.adjust]}.")


def _coverage_sections(spec: Spec, coverage: list[Row]) -> Iterator[Section]:
    shown = [row for row in coverage if row["kind"] in ("r2", "custom", *spec.compared_kinds)]
    for (group,), rows in grouped(shown, "group").items():
        rows = [row | {"label": parameter_name(row)} for row in rows]
        groups = [(f"n = {size}", ["%", "±"]) for (size,) in distinct(rows, "size")]
        title = f"Coverage of {100 * (1 - spec.alpha):g}% intervals, group {group}"
        yield Section(title, ["", ""], groups, _by_size(rows, ["label", "method"], ["coverage", "se"]))


def _power_section(rejections: list[Row]) -> Section:
    """Every single test whose null hypothesis is false in the population."""
    rows = [row for row in rejections if row["groups_differ"] and row["kind"] not in (None, "construct")]
    lines = []
    for (scenario, distribution), members in grouped(rows, "scenario", "distribution").items():
        lines.append([f"{scenario}, {distribution}"])
        for (test, kind, parameter, *_), cells in grouped(
            members, "test", "kind", "parameter", "group_1", "group_2"
        ).items():
            size = smallest_powerful_size(cells)
            row = select(cells, size=size)[0] if size else max(cells, key=lambda row: row["rate_adjusted"])
            what = parameter if kind == "indicator" else parameter_name(row)
            lines.append(
                [test, what, pair_name(row), size or "none", percent(row["rate_adjusted"]), percent(row["se_adjusted"])]
            )
    note = "For each difference that the population has, after adjustment. With none, the highest power reached."
    return Section("Smallest listed size with 80% power", ["", "", ""], [("", ["size", "power %", "±"])], lines, note)


def _summary(spec: Spec, rejections: list[Row], coverage: list[Row]) -> Iterator[tuple[str, str]]:
    rows = headline_rows(rejections)
    if null := select(rows, groups_differ=False):
        yield "False alarms", _false_alarms(spec.alpha, null)
    for (scenario, distribution), members in grouped(
        select(rows, groups_differ=True), "scenario", "distribution"
    ).items():
        sizes = {label: smallest_powerful_size(cells) for (label,), cells in grouped(members, "label").items()}
        reached = [f"n = {size} for {label}" for label, size in sizes.items() if size]
        text = f"80% power is first reached at {in_words(reached)}." if reached else "No listed size reaches 80% power."
        short = [label for label, size in sizes.items() if not size]
        yield (
            f"{scenario}, {distribution}",
            text + (f" No listed size is enough for {in_words(short)}." if reached and short else ""),
        )
    if paths := grouped(select(coverage, kind="path"), "method"):
        spans = [
            f"{method} {min(r['coverage'] for r in members):.1%} to {max(r['coverage'] for r in members):.1%}"
            for (method,), members in paths.items()
        ]
        yield "Coverage", f"Of the paths, for a nominal {100 * (1 - spec.alpha):g}%: {in_words(spans)}."


def _false_alarms(alpha: float, rows: list[Row]) -> str:
    judged = [row for row in rows if row["test"] != "micom"]
    high = [row for row in judged if row["rate_adjusted"] > alpha + 3 * sqrt(alpha * (1 - alpha) / row["runs"])]
    cases = [
        f"{label} (up to {max(row['rate_adjusted'] for row in members):.1%})"
        for (label,), members in grouped(high, "label").items()
    ]
    verdict = in_words(cases) if cases else "none"
    text = f"Where the populations are alike, rates more than three Monte Carlo errors above {alpha:g}: {verdict}."
    return text + " MICOM is left out, as each construct and measure is a family of its own." * (judged != rows)


def _methods(spec: Spec) -> str:
    simulation = spec.simulation
    assert simulation is not None
    counts = {"bootstrap samples": spec.bootstrap.samples, "permutations": spec.permutation.samples}
    resamples = " and ".join(f"{count:,} {what}" for what, count in counts.items() if count) or "no resampling"
    factors = {"scenario": simulation.scenarios, "size": simulation.sizes}
    scenarios, sizes = (f"{len(levels)} {name}" + "s" * (len(levels) > 1) for name, levels in factors.items())
    coverage = " Coverage is of the value that the estimator reaches in the population." * bool(spec.interval_names)
    return (
        f"With plsmga {plsmga.__version__} we simulated {simulation.runs:,} data sets for each combination of"
        f" {scenarios}, {in_words(simulation.distributions)} data and {sizes}. Each was analysed with {resamples}"
        f" at a significance level of {spec.alpha:g}.{coverage} The random seed was {spec.seed}."
    )


def _figures(alpha: float, tables: Tables) -> list[Figure]:
    from plsmga.report.figures.power import power_curves  # Matplotlib is slow to import

    return power_curves(alpha, tables.get("rejections", []))
