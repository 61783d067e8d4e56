"""The power of the hypotheses in tables and sentences."""

from collections.abc import Iterable, Iterator, Sequence

from plsmga.analyses.hypotheses.contrasts import takes_jackknife_errors
from plsmga.analyses.hypotheses.words import effect_text
from plsmga.document.section import Section
from plsmga.document.text import in_words, number, percent
from plsmga.document.words import ADJUSTMENTS, group_name
from plsmga.inference.adjust import without_permutations
from plsmga.simulation.findings import ENOUGH_POWER, HypothesisPower
from plsmga.simulation.rows import PowerRow
from plsmga.spec.schema import Spec
from plsmga.tables import grouped

POWER, FALSE_ALARMS, NO_POWER = "power", "false alarms", "no power"
_WITHOUT_MICOM = (
    "MICOM was not run. In a study, its verdict can leave a hypothesis between groups not comparable; add micom to"
    " tests to count that too."
)


def table(spec: Spec, rows: Sequence[PowerRow], findings: Sequence[HypothesisPower]) -> Section:
    sizes, lines = dict.fromkeys(row.size for row in rows), []
    for cell, of_cell in grouped(findings, _cell).items():
        lines.append([cell])
        for found in of_cell:
            by_size = _by_size(rows, found)
            meanings = {POWER: found.powered, FALSE_ALARMS: found.not_true}
            meanings[NO_POWER] = (*found.liberal, *found.true_only_as_estimated)
            for meaning, shown in ((meaning, shown) for meaning, shown in meanings.items() if shown):
                rates = {size: (percent(by_size[size].rate), percent(by_size[size].se)) for size in shown}
                cells = (cell for size in sizes for cell in rates.get(size, ("", "")))
                value = _span(by_size[size].population_value for size in shown)
                lines.append([_title(by_size[shown[0]]), meaning, value, *cells])
    note = (
        "The share of simulated data sets in which each is supported; ± is the Monte Carlo error. The value is the"
        " effect or the difference that the estimator reaches in the population, with complete data. The tests are"
        f" {_how_tested(spec)}."
    )
    groups = [("", ["value"]), *((f"n = {size}", ["%", "±"]) for size in sizes)]
    return Section("Power of the hypotheses", ["", ""], groups, lines, note)


def _decision_rates(rows: Sequence[PowerRow]) -> Iterator[tuple[str, list[float | None]]]:
    """Of one hypothesis by size, the rates that say more than that of its support."""
    if rows[0].rate_robust is not None:
        yield "robustly supported", [row.rate_robust for row in rows]
    if any(row.rate_unwarned < row.rate for row in rows):
        yield "supported and not doubtful", [row.rate_unwarned for row in rows]
    others = {"opposite": "rate_opposite", "not comparable": "rate_not_comparable", "not tested": "rate_undecided"}
    for words, column in others.items():
        if any(rates := [row.cell(column) for row in rows]):
            yield words, rates


def decisions_table(rows: Sequence[PowerRow]) -> Section:
    """What else became of the hypotheses. One that is only ever plainly supported or not has no line."""
    sizes, lines = dict.fromkeys(row.size for row in rows), []
    for cell, of_cell in grouped(rows, _cell).items():
        by_name = grouped(of_cell, lambda row: row.name).items()
        entries = [[name, words, *map(percent, rates)] for name, of in by_name for words, rates in _decision_rates(of)]
        lines += [[cell], *entries] if entries else []
    note = (
        "Shares of all runs. Robust support also passes the sensitivity checks. Doubts, as about unstable weights,"
        " and the decisions opposite and not comparable are listed only where they occur."
    )
    return Section("Decisions on the hypotheses", ["", ""], [(f"n = {size}", ["%"]) for size in sizes], lines, note)


def statements(
    spec: Spec, rows: Sequence[PowerRow], findings: Sequence[HypothesisPower], *, has_micom: bool
) -> Iterator[tuple[str, str]]:
    for found in findings:
        by_size = _by_size(rows, found)
        sentences = [*_power(found, by_size), *_no_power(found, by_size), *_false_alarms(spec.alpha, found, by_size)]
        yield f"{found.name} ({_cell(found)})", " ".join(sentences)
    if not has_micom and any(not hypothesis.is_against_zero for hypothesis in spec.hypotheses.values()):
        yield "Invariance", _WITHOUT_MICOM


def methods(spec: Spec) -> str:
    zero = any(hypothesis.is_against_zero for hypothesis in spec.hypotheses.values())
    source = "jackknife" if takes_jackknife_errors(spec) else spec.standard_errors
    errors = f" Tests against zero used {source} standard errors." if zero else ""
    return (
        f" We counted the data sets in which each hypothesis was supported. Its test was {_how_tested(spec)}."
        f"{errors} A hypothesis counted as true if it held of the value that the estimator reaches in the population."
    )


def _power(found: HypothesisPower, by_size: dict[str, PowerRow]) -> Iterator[str]:
    def at(sizes: Iterable[str]) -> str:
        return in_words(f"n = {size} ({by_size[size].rate:.1%})" for size in sizes)

    if not found.powered:
        return
    first = by_size[found.size or max(found.powered, key=lambda size: by_size[size].rate)]
    robustly = "" if first.rate_robust is None else f", or {first.rate_robust:.1%} with the sensitivity checks"
    rates = f"n = {first.size} ({first.rate:.1%}{robustly})"
    among = " of those with a claim to power" if len(found.powered) < len(by_size) else ""
    if not found.size:
        yield f"No size tried{among} gives 80% power; the most is at {rates}."
    else:
        yield f"The smallest size tried{among} that gives 80% power is {rates}."
    earlier = found.powered[: found.powered.index(found.size)] if found.size else found.powered
    if first.size in found.close:
        clear = [s for s in found.powered if by_size[s].rate >= ENOUGH_POWER and s not in found.close]
        remedy = f"{at(clear[:1])} is clearly above it" if clear else "more runs would tell"
        yield f"A power of {first.rate:.1%} is within two Monte Carlo errors of 80%; {remedy}."
    if near := [size for size in earlier if size in found.close and size != first.size]:
        yield f"The power at {at(near)} falls short by less than two Monte Carlo errors."
    if found.short_though_larger:
        yield f"With no fewer rows in all, it is below 80% at {at(found.short_though_larger)}."


def _no_power(found: HypothesisPower, by_size: dict[str, PowerRow]) -> Iterator[str]:
    if sizes := found.true_only_as_estimated:
        yield (
            f"It is false of the spec's paths, which give {_stated(by_size, sizes)}. The estimator reaches"
            f" {_reached(by_size, sizes)}{_only_at(by_size, sizes)}, as it can with measurement error or pooled groups."
            f" So any support misleads and is no power. {_highest(by_size, sizes)}"
        )
    if sizes := found.liberal:
        yield (
            f"No power is claimed at n = {in_words(sizes)}, where it is supported far too often in a scenario in"
            " which it is false."
        )


def _false_alarms(alpha: float, found: HypothesisPower, by_size: dict[str, PowerRow]) -> Iterator[str]:
    if not (sizes := found.not_true):
        return
    yield (f"It is false{_only_at(by_size, sizes)}, so any support is a false alarm. {_highest(by_size, sizes)}")
    if found.too_high:
        yield f"At n = {in_words(found.too_high)} that is clearly more often than {alpha:g}."
    if as_stated := [size for size in sizes if by_size[size].is_true_as_stated]:
        yield (
            f"It holds of the spec's paths, which give {_stated(by_size, as_stated)}, but the estimator reaches"
            f" {_reached(by_size, as_stated)}."
        )


def _highest(by_size: dict[str, PowerRow], sizes: Sequence[str]) -> str:
    highest = max(by_size[size].rate for size in sizes)
    share = f"{'up to ' if sizes[1:] else ''}{highest:.1%}" if highest else "none"
    return f"It is supported in {share} of the runs."


def _only_at(by_size: dict[str, PowerRow], sizes: Sequence[str]) -> str:
    """The truth on all rows can depend on the groups' shares of them."""
    return "" if len(sizes) == len(by_size) else f" at n = {in_words(sizes)}"


def _stated(by_size: dict[str, PowerRow], sizes: Sequence[str]) -> str:
    return _span(by_size[size].stated_value for size in sizes)


def _reached(by_size: dict[str, PowerRow], sizes: Sequence[str]) -> str:
    return _span(by_size[size].population_value for size in sizes)


def _span(values: Iterable[float | None]) -> str:
    defined = [value for value in values if value is not None]
    return " to ".join(dict.fromkeys(map(number, (min(defined), max(defined))))) if defined else "undefined"


def _how_tested(spec: Spec) -> str:
    hypotheses = spec.hypotheses.values()
    adjusted = ADJUSTMENTS[without_permutations(spec.adjust)]
    if spec.adjust != "none":
        has_both = len({hypothesis.is_against_zero for hypothesis in hypotheses}) > 1
        adjusted += " among those between groups, and among the others" if has_both else " among the hypotheses"
    tests = []
    if not all(hypothesis.is_of_equivalence for hypothesis in hypotheses):
        tests.append("one-sided where a direction is stated" if spec.one_sided else "two-sided")
    if spec.states_equivalence:
        tests.append(f"of equivalence within ±{spec.equivalence:g}")
    return f"{', or '.join(tests)}, and {adjusted}"


def _by_size(rows: Iterable[PowerRow], found: HypothesisPower) -> dict[str, PowerRow]:
    key = found.scenario, found.distribution, found.name
    return {row.size: row for row in rows if (row.scenario, row.distribution, row.name) == key}


def _cell(result: PowerRow | HypothesisPower) -> str:
    return f"{result.scenario}, {result.distribution}"


def _title(row: PowerRow) -> str:
    within = f" in {group_name(row.group)}" if row.group else ""
    return f"{row.name}: {effect_text(row.kind, row.parameter)}, {row.expect}{within}"
