"""Puts together the document of a Monte Carlo study."""

from collections.abc import Iterable, Iterator
from functools import cache, partial
from math import sqrt

import plsmga
from plsmga.findings.power import VERDICT, FalseAlarms, Power, StudyFindings, headline_rows, read_rates
from plsmga.report.document import Document, Figure
from plsmga.report.sections.checks import checks_section, with_checks
from plsmga.report.sections.warnings import word_all
from plsmga.report.table import Section
from plsmga.report.text import confidence, in_words, percent
from plsmga.report.words import KIND_NAMES, headline_name, pair_name, parameter_name
from plsmga.runner.checks import run_checks
from plsmga.simulation.monte_carlo import Rates
from plsmga.spec.load import LoadedSpec
from plsmga.spec.schema import Spec
from plsmga.store.record import spec_record
from plsmga.tables import Row, Tables, distinct, grouped, select

_GAPS = {"listwise": "their rows deleted", "mean": "replaced by the group's mean", "impute": "imputed once"}


def simulation_document(loaded: LoadedSpec, rates: Rates, seconds: float) -> Document:
    spec, tables = loaded.spec, {name: rows for name, rows in rates.tables.items() if rows}
    checks = run_checks(spec, loaded.source, tables)
    rejections, coverage = rates.tables["rejections"], rates.tables["coverage"]
    findings = read_rates(rejections, spec.alpha, spec.adjust, rates.caveats)
    warnings = word_all(findings.warnings)
    sections = [
        *_rejection_sections(spec, rejections),
        *_coverage_sections(spec, coverage),
        _false_alarm_section(findings.false_alarms),
        _power_section(findings.power),
        checks_section(checks),
    ]
    record = {
        "resumed_runs": rates.resumed_runs,
        "warnings": warnings,
        "notes": [],
        "timings": {"simulation": round(seconds, 3)},
    }
    return Document(
        title=loaded.name,
        tables=with_checks(tables, checks),
        record=spec_record(loaded, {}) | record,
        inputs=[*filter(None, [loaded.path])],
        sections=[section for section in sections if section.rows],
        paper=lambda: [section for section in sections if section.rows],
        summary=list(_summary(spec, findings, rates.tables)),
        methods=_methods(spec, rates),
        findings=findings,
        warnings=warnings,
        checks=checks,
        figures=cache(partial(_figures, spec.alpha, tables)),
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
    rows = [row | {"label": headline_name(row["test"], row["parameter"])} for row in headline_rows(rejections)]
    groups = [(f"n = {size}", ["%", "±"]) for (size,) in distinct(rows, "size")]
    note = "'any' is at least one rejection among a test's comparisons; ± is the Monte Carlo error."
    yield Section("Rejection rates, unadjusted", [""], groups, _by_size(rows, ["label"], ["rate", "se"]), note)
    if spec.adjust != "none":
        lines = _by_size(rows, ["label"], ["rate_adjusted", "se_adjusted"])
        note = f"As in a run with adjust: {spec.adjust}."
        yield Section("Rejection rates, adjusted", [""], groups, lines, note)


def _coverage_sections(spec: Spec, coverage: list[Row]) -> Iterator[Section]:
    shown = [row for row in coverage if row["kind"] in ("r2", "custom", *spec.compared_kinds)]
    for (group,), rows in grouped(shown, "group").items():
        rows = [row | {"label": parameter_name(row["kind"], row["parameter"])} for row in rows]
        groups = [(f"n = {size}", ["%", "±"]) for (size,) in distinct(rows, "size")]
        title = f"Coverage of {confidence(spec.alpha)} intervals, group {group}"
        yield Section(title, ["", ""], groups, _by_size(rows, ["label", "method"], ["coverage", "se"]))


def _rate_name(found: FalseAlarms) -> str:
    if found.test == "micom":
        names = {VERDICT: "MICOM's verdict of none", "compositional": "MICOM's published step 2"}
        return names.get(str(found.kind), f"MICOM's test of {found.kind}s")
    if found.test == "distance":
        return f"distance of the {found.kind} matrix"
    return f"{found.test} of {KIND_NAMES[found.kind]}" if found.kind else f"{found.test} (any, adjusted)"


def _false_alarm_section(false_alarms: tuple[FalseAlarms, ...]) -> Section:
    sizes, lines = dict.fromkeys(found.size for found in false_alarms), []
    for distribution in dict.fromkeys(found.distribution for found in false_alarms):
        cells: dict[str, dict[str, str]] = {}
        for found in (found for found in false_alarms if found.distribution == distribution):
            cells.setdefault(_rate_name(found), {})[found.size] = percent(found.rate) + ("*" if found.too_high else " ")
        lines += [[distribution], *([name, *(own.get(size, "") for size in sizes)] for name, own in cells.items())]
    note = "The highest rate among the comparisons of what is the same in the populations; * is too high for chance."
    return Section("False alarms", [""], [(f"n = {size}", ["% "]) for size in sizes], lines, note)


def _by_cell(power: Iterable[Power]) -> dict[str, list[Power]]:
    cells: dict[str, list[Power]] = {}
    for found in power:
        cells.setdefault(f"{found.scenario}, {found.distribution}", []).append(found)
    return cells


def _power_section(power: tuple[Power, ...]) -> Section:
    lines = []
    shown = (found for found in power if found.holds_level and found.kind not in (None, "construct", "compositional"))
    for cell, members in _by_cell(shown).items():
        lines.append([cell])
        for found in members:
            what = found.parameter if found.test == "distance" else parameter_name(str(found.kind), found.parameter)
            error = sqrt(found.rate * (1 - found.rate) / found.runs)
            lines.append(
                [found.test, what, pair_name(found.pair), found.size or "none", percent(found.rate), percent(error)]
            )
    note = (
        "For each difference that the population has, after adjustment. With none, the highest power reached."
        " A test is left out where it does not hold its level."
    )
    return Section("Smallest listed size with 80% power", ["", "", ""], [("", ["size", "power %", "±"])], lines, note)


def _power(members: list[Power]) -> Iterator[str]:
    def name(found: Power) -> str:
        return headline_name(found.test, found.parameter)

    if reached := [f"n = {found.size} for {name(found)}" for found in members if found.size]:
        yield f"80% power is first reached at {in_words(reached)}."
    if short := [name(found) for found in members if found.holds_level and not found.size]:
        yield f"No listed size reaches 80% power for {in_words(short)}."
    if liberal := [name(found) for found in members if not found.holds_level]:
        yield f"No power is claimed for what does not hold its level: {in_words(liberal)}."


def _summary(spec: Spec, findings: StudyFindings, tables: Tables) -> Iterator[tuple[str, str]]:
    if tables["rejections"]:
        yield "False alarms", _false_alarms(spec.alpha, findings.false_alarms)
    for cell, members in _by_cell(found for found in findings.power if found.headline).items():
        yield cell, " ".join(_power(members))
    if paths := grouped(select(tables["coverage"], kind="path"), "method"):
        spans = [
            f"{method} {min(r['coverage'] for r in members):.1%} to {max(r['coverage'] for r in members):.1%}"
            for (method,), members in paths.items()
        ]
        yield "Coverage", f"Of the paths, for a nominal {confidence(spec.alpha)}: {in_words(spans)}."


def _false_alarms(alpha: float, judged: tuple[FalseAlarms, ...]) -> str:
    if not judged:
        return "Not measured: no test that could reject was run on anything that is the same in the populations."
    highest: dict[str, float] = {}
    for found in (found for found in judged if found.too_high):
        highest[_rate_name(found)] = max(found.rate, highest.get(_rate_name(found), 0))
    opening = "Of what is the same in the populations,"
    if not highest:
        top = max(found.rate for found in judged)
        return f"{opening} no rate is further above {alpha:g} than chance allows; the highest is {top:.1%}."
    cases = in_words(f"{name} (up to {rate:.1%})" for name, rate in highest.items())
    return f"{opening} these reject clearly more often than {alpha:g}: {cases}."


def _methods(spec: Spec, rates: Rates) -> str:
    simulation = spec.simulation
    assert simulation is not None
    procedures = {
        "bootstrap": f"{spec.bootstrap.samples:,} bootstrap samples",
        "shi": f"{spec.bootstrap.inner_samples:,} second-level samples of each",
        "jackknife": "the delete-one jackknife",
        **dict.fromkeys(("permutation", "otg"), f"{spec.permutation.samples:,} permutations"),
    }
    used = dict.fromkeys(words for name, words in procedures.items() if name in rates.procedures)
    resamples = in_words(used or ["no resampling"])
    layers = [simulation.population, *(own for groups in simulation.scenarios.values() for own in groups.values())]
    gaps = f" Cells were missing at random, and {_GAPS[simulation.missing]}." if any(p.gaps for p in layers) else ""
    designs = {"panels": ["stability"], "teams": ["team_size"], "weights": ["weight_spread", "oversampling"]}
    if sampled := [
        name for name, keys in designs.items() if any(getattr(p, k) is not None for p in layers for k in keys)
    ]:
        gaps += (
            f" There were {in_words(sampled)}, which the analysis"
            f" {'ignored' if simulation.ignore_design else 'took into account'}."
        )
    factors = {"scenario": simulation.scenarios, "size": simulation.sizes}
    scenarios, sizes = (f"{len(levels)} {name}" + "s" * (len(levels) > 1) for name, levels in factors.items())
    coverage = " Coverage is of the value that the estimator reaches in the population." * bool(spec.interval_names)
    return (
        f"With plsmga {plsmga.__version__} we simulated {simulation.runs:,} data sets for each combination of"
        f" {scenarios}, {in_words(simulation.distributions)} data and {sizes}. Each was analysed with {resamples}"
        f" at a significance level of {spec.alpha:g}.{gaps}{coverage} The random seed was {spec.seed}."
    )


def _figures(alpha: float, tables: Tables) -> list[Figure]:
    from plsmga.report.figures.power import power_curves  # Matplotlib is slow to import

    return power_curves(alpha, tables.get("rejections", []))
