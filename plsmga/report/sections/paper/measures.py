"""The sample's answers and the measurement model."""

from collections.abc import Callable, Iterator

from plsmga.findings.measurement import Rule
from plsmga.pls.htmt import htmt_pairs
from plsmga.report.sections.measurement import thresholds_note
from plsmga.report.sections.paper.cells import bounded, number, p_value
from plsmga.report.table import Section
from plsmga.report.text import confidence
from plsmga.report.words import group_title
from plsmga.resampling.groups import FittedGroup
from plsmga.runner.study import Study
from plsmga.tables import Tables, select

_RELIABILITY = {"cronbach_alpha": "Cronbach's α", "rho_a": "ρA", "rho_c": "ρC", "ave": "AVE"}


class Measures:
    def __init__(self, study: Study, tables: Tables, rules: tuple[Rule, ...]) -> None:
        self.study, self.model, self.tables, self.rules = study, study.model, tables, rules
        self._quality = {
            (r["group"], r["measure"], r.get("construct"), r.get("other")): r["value"] for r in tables["quality"]
        }
        self._missed = {
            (miss.group, rule.measure, miss.construct, miss.other) for rule in rules for miss in rule.misses
        }

    def quality(self, sample: FittedGroup, measure: str, construct: str, other: str | None = None) -> float | None:
        value: float | None = self._quality.get((sample.name, measure, construct, other))
        return value

    def mark(self, sample: FittedGroup, measure: str, construct: str, other: str | None = None) -> str:
        return "†" if (sample.name, measure, construct, other) in self._missed else ""

    def judged(self, show: Callable[[float | None], str], sample: FittedGroup, *key: str) -> str:
        return show(self.quality(sample, *key)) + self.mark(sample, *key)

    def sections(self) -> Iterator[Section]:
        yield from (self._descriptives(), self._reflective(), self._formative(), self._correlations())
        rows = self.tables.get("validity") or select(self.tables["quality"], measure="htmt")
        for measure in dict.fromkeys(row["measure"] for row in rows):
            yield self._htmt(measure)

    def _by_group(self, *columns: str) -> list[tuple[str, list[str]]]:
        return [(group_title(sample.name), list(columns)) for sample in self.study.reported_groups]

    def _descriptives(self) -> Section:
        model, reverse, lines = self.model, self.study.spec.data.reverse, []
        moments = [sample.means_and_sds() for sample in self.study.reported_groups]
        for k, name in enumerate(model.columns):
            heading = model.constructs[model.construct_of[k]] if k < len(model.indicators) else "Controls"
            lines += [[heading]] * ([heading] not in lines)
            sign = -1 if name in reverse else 1
            cells = (cell for means, sds in moments for cell in (number(sign * means[k], 2), number(sds[k], 2)))
            lines.append([f"{name} (R)" if name in reverse else name, *cells])
        note = "Of the rows that were used" + (", weighted." if self.study.spec.data.weight else ".")
        note = note + (" (R) is reverse-keyed, and shown as answered." if reverse else "")
        return Section(
            "Descriptive Statistics of the Indicators", ["Indicator"], self._by_group("M", "SD"), lines, note
        )

    def _reflective(self) -> Section:
        model, samples, lines = self.model, self.study.reported_groups, []
        for j in model.multi_item("A"):
            lines.append([name := model.constructs[j]])
            for k in range(model.blocks[j].start, model.blocks[j].stop):
                item = model.measures[k]
                lines.append([item, *(bounded(s.loadings[k]) + self.mark(s, "loading", name, item) for s in samples)])
            for measure, label in _RELIABILITY.items():
                lines.append([label, *(self.judged(bounded, sample, measure, name) for sample in samples)])
        note = "An indicator's row holds its loading. ρC = composite reliability; AVE = average variance extracted. "
        note += thresholds_note(self.rules, "loading", *_RELIABILITY)
        groups = [("", [group_title(sample.name)]) for sample in samples]
        return Section(
            "Reflective Measurement: Loadings, Reliability and Convergent Validity",
            ["Construct"],
            groups,
            lines,
            note,
            ("loading", "reliability", "intervals of loading"),
        )

    def _formative(self) -> Section:
        model, lines = self.model, []
        weights = {(r["group"], r["parameter"]): r for r in select(self.tables["estimates"], kind="weight")}
        for j in model.multi_item("B", "sum"):
            name = model.constructs[j]
            lines.append([f"{name} (equal weights)" if model.modes[j] == "sum" else name])
            for k in range(model.blocks[j].start, model.blocks[j].stop):
                lines.append([item := model.measures[k]])
                for sample in self.study.reported_groups:
                    row = weights[sample.name, f"{item} -> {name}"]
                    p = p_value(row["p"]) + self.mark(sample, "weight", name, item) if model.modes[j] == "B" else ""
                    vif = self.judged(lambda value: number(value, 2), sample, "vif_outer", name, item)
                    lines[-1] += [number(row["estimate"]), p, bounded(sample.loadings[k]), vif]
            if model.modes[j] == "sum":
                alphas = (self.judged(bounded, sample, "cronbach_alpha", name) for sample in self.study.reported_groups)
                lines.append([_RELIABILITY["cronbach_alpha"], *(cell for own in alphas for cell in (own, "", "", ""))])
        marks = thresholds_note(self.rules, "weight", "vif_outer", "cronbach_alpha")
        note = (
            f"VIF = variance inflation factor. {marks} An indicator whose"
            " weight is not significant is usually kept if its loading is at least .50."
        )
        groups = self._by_group("Weight", "p", "Loading", "VIF")
        return Section(
            "Formative Measurement: Weights and Collinearity",
            ["Indicator"],
            groups,
            lines,
            note,
            ("weight", "intervals of weight"),
        )

    def _matrix(
        self, members: list[int], cell: Callable[[FittedGroup, int, int], str], title: str, note: str, *, diagonal: bool
    ) -> Section:
        """The lower triangle, group under group."""
        columns, lines = members if diagonal else members[:-1], []
        for sample in self.study.reported_groups:
            lines += [[group_title(sample.name)]] * (len(self.study.reported_groups) > 1)
            for place, j in enumerate(members, 1):
                cells = (cell(sample, i, j) if i < j or (diagonal and i == j) else "" for i in columns)
                lines.append([f"{place}. {self.model.constructs[j]}", *cells])
        return Section(title, ["Construct"], [("", [str(k + 1)]) for k in range(len(columns))], lines, note)

    def _correlations(self) -> Section:
        names = self.model.constructs

        def cell(sample: FittedGroup, i: int, j: int) -> str:
            if i != j:
                too_high = (self.quality(sample, "fornell_larcker", names[i], names[j]) or 0) < 0
                return bounded(self.quality(sample, "correlation", names[i], names[j])) + "†" * too_high
            return "" if (ave := self.quality(sample, "ave", names[j])) is None else f"({bounded(ave**0.5)})"

        note = (
            "The diagonal holds the root of the AVE. † exceeds one of its two, against Fornell and Larcker's criterion"
        )
        note += (
            ", which does not apply to a higher-order construct and its own parts." if self.model.lower_order else "."
        )
        return self._matrix(list(range(len(names))), cell, "Construct Correlations", note, diagonal=True)

    def _htmt(self, measure: str) -> Section:
        names, level = self.model.constructs, confidence(self.study.spec.alpha)
        found = select(self.tables.get("validity") or self.tables["quality"], measure=measure)
        rows = {(row["group"], row["construct"], row["other"]): row for row in found}

        def cell(sample: FittedGroup, i: int, j: int) -> str:
            row = rows.get((sample.name, names[i], names[j]), {})
            upper = "" if row.get("upper") is None else f" [{number(row['upper'])}]"
            return number(row.get("value")) + self.mark(sample, measure, names[i], names[j]) + upper

        note = "Heterotrait-monotrait ratios" + (" of geometric means. " if measure == "htmt2" else ". ")
        if any(row.get("upper") is not None for row in found):
            note += f"In brackets is the one-sided {level} bootstrap limit. "
        members = sorted({j for pair in htmt_pairs(self.model) for j in pair})
        note += thresholds_note(self.rules, measure)
        return self._matrix(members, cell, f"Discriminant Validity: {measure.upper()}", note.strip(), diagonal=False)
