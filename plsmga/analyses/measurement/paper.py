"""The measurement model as a paper's tables."""

from collections.abc import Callable, Iterator
from itertools import chain

from plsmga.analyses.estimates.compute import EstimateRow
from plsmga.analyses.interface import Run
from plsmga.analyses.measurement.findings import rules_of
from plsmga.analyses.measurement.quality import QualityRow
from plsmga.analyses.measurement.validity import ValidityRow
from plsmga.analyses.measurement.words import htmt_rows, thresholds_note
from plsmga.document.apa import bounded, number, p_value
from plsmga.document.section import Section
from plsmga.document.text import confidence
from plsmga.document.words import group_title
from plsmga.pls.htmt import htmt_pairs
from plsmga.resampling.groups import FittedGroup
from plsmga.tables import grouped

_RELIABILITY = {"cronbach_alpha": "Cronbach's α", "rho_a": "ρA", "rho_c": "ρC", "ave": "AVE"}


class MeasurementTables:
    """Looks up quality measures, and marks with † those that miss a rule of thumb."""

    def __init__(self, run: Run) -> None:
        self.study, self.model, self.tables, self.rules = run.study, run.study.model, run.tables, run.once(rules_of)
        self._quality = {(r.group, r.measure, r.construct, r.other): r.value for r in run.tables[QualityRow]}
        self._missed = {(m.group, rule.measure, m.construct, m.other) for rule in self.rules for m in rule.misses}

    def quality(self, group: FittedGroup, measure: str, construct: str, other: str | None = None) -> float | None:
        return self._quality.get((group.name, measure, construct, other))

    def mark(self, group: FittedGroup, measure: str, construct: str, other: str | None = None) -> str:
        return "†" if (group.name, measure, construct, other) in self._missed else ""

    def judged(self, show: Callable[[float | None], str], group: FittedGroup, *key: str) -> str:
        return show(self.quality(group, *key)) + self.mark(group, *key)

    def sections(self) -> Iterator[Section]:
        yield from (self._reflective(), self._formative(), self._correlations())
        for measure, rows in grouped(htmt_rows(self.tables), lambda row: row.measure).items():
            yield self._htmt(measure, rows)

    def _by_group(self, *columns: str) -> list[tuple[str, list[str]]]:
        return [(group_title(group.name), list(columns)) for group in self.study.reported_groups]

    def _reflective(self) -> Section:
        model, reported, lines = self.model, self.study.reported_groups, []
        for j in model.multi_item("A"):
            lines.append([name := model.constructs[j]])
            for k in range(model.blocks[j].start, model.blocks[j].stop):
                item = model.measures[k]
                lines.append([item, *(bounded(s.loadings[k]) + self.mark(s, "loading", name, item) for s in reported)])
            for measure, label in _RELIABILITY.items():
                lines.append([label, *(self.judged(bounded, group, measure, name) for group in reported)])
        note = "An indicator's row holds its loading. ρC = composite reliability; AVE = average variance extracted. "
        note += thresholds_note(self.rules, "loading", *_RELIABILITY)
        groups = [("", [group_title(group.name)]) for group in reported]
        title = "Reflective Measurement: Loadings, Reliability and Convergent Validity"
        return Section(title, ["Construct"], groups, lines, note, ("loading", "reliability", "intervals of loading"))

    def _formative(self) -> Section:
        model, lines = self.model, []
        weights = {(r.group, r.parameter): r for r in self.tables[EstimateRow] if r.kind == "weight"}
        for j in model.multi_item("B", "sum"):
            name = model.constructs[j]
            lines.append([f"{name} (equal weights)" if model.modes[j] == "sum" else name])
            for k in range(model.blocks[j].start, model.blocks[j].stop):
                lines.append([item := model.measures[k]])
                for group in self.study.reported_groups:
                    row = weights[group.name, f"{item} -> {name}"]
                    p = p_value(row.p) + self.mark(group, "weight", name, item) if model.modes[j] == "B" else ""
                    vif = self.judged(lambda value: number(value, 2), group, "vif_outer", name, item)
                    lines[-1] += [number(row.estimate), p, bounded(group.loadings[k]), vif]
            if model.modes[j] == "sum":
                alphas = (self.judged(bounded, group, "cronbach_alpha", name) for group in self.study.reported_groups)
                lines.append([_RELIABILITY["cronbach_alpha"], *chain(*((alpha, "", "", "") for alpha in alphas))])
        marks = thresholds_note(self.rules, "weight", "vif_outer", "cronbach_alpha")
        note = (
            f"VIF = variance inflation factor. {marks} An indicator whose"
            " weight is not significant is usually kept if its loading is at least .50."
        )
        groups = self._by_group("Weight", "p", "Loading", "VIF")
        title = "Formative Measurement: Weights and Collinearity"
        return Section(title, ["Indicator"], groups, lines, note, ("weight", "intervals of weight"))

    def _matrix(
        self,
        constructs: list[int],
        cell: Callable[[FittedGroup, int, int], str],
        title: str,
        note: str,
        *,
        diagonal: bool,
    ) -> Section:
        """A table of the lower triangle of a matrix of constructs, group under group."""
        columns, lines = constructs if diagonal else constructs[:-1], []
        for group in self.study.reported_groups:
            if len(self.study.reported_groups) > 1:
                lines.append([group_title(group.name)])
            for place, j in enumerate(constructs, 1):
                cells = (cell(group, i, j) if i < j or (diagonal and i == j) else "" for i in columns)
                lines.append([f"{place}. {self.model.constructs[j]}", *cells])
        return Section(title, ["Construct"], [("", [str(k + 1)]) for k in range(len(columns))], lines, note)

    def _correlations(self) -> Section:
        names = self.model.constructs

        def cell(group: FittedGroup, i: int, j: int) -> str:
            if i != j:
                too_high = (self.quality(group, "fornell_larcker", names[i], names[j]) or 0) < 0
                return bounded(self.quality(group, "correlation", names[i], names[j])) + ("†" if too_high else "")
            return "" if (ave := self.quality(group, "ave", names[j])) is None else f"({bounded(ave**0.5)})"

        note = "The diagonal holds the root of the AVE. † exceeds one of its two, against Fornell and Larcker's"
        exception = ", which does not apply to a higher-order construct and its own lower-order ones"
        note += f" criterion{exception if self.model.lower_order else ''}."
        return self._matrix(list(range(len(names))), cell, "Construct Correlations", note, diagonal=True)

    def _htmt(self, measure: str, rows: list[ValidityRow]) -> Section:
        names, level = self.model.constructs, confidence(self.study.spec.alpha)
        by_pair = {(row.group, row.construct, row.other): row for row in rows}

        def cell(group: FittedGroup, i: int, j: int) -> str:
            if not (row := by_pair.get((group.name, names[i], names[j]))):
                return ""
            upper = "" if row.upper is None else f" [{number(row.upper)}]"
            return number(row.value) + self.mark(group, measure, names[i], names[j]) + upper

        note = "Heterotrait-monotrait ratios" + (" of geometric means. " if measure == "htmt2" else ". ")
        if any(row.upper is not None for row in rows):
            note += f"In brackets is the one-sided {level} bootstrap limit. "
        constructs = sorted({j for pair in htmt_pairs(self.model) for j in pair})
        note += thresholds_note(self.rules, measure)
        return self._matrix(constructs, cell, f"Discriminant Validity: {measure.upper()}", note.strip(), diagonal=False)
