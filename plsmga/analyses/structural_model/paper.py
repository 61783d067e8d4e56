"""The structural model as a paper's tables, group under group."""

from collections.abc import Iterator
from functools import partial

from plsmga.analyses.estimates.compute import EstimateRow, IntervalRow
from plsmga.analyses.interface import Run
from plsmga.analyses.measurement.paper import MeasurementTables
from plsmga.analyses.measurement.words import thresholds_note
from plsmga.analyses.structural_model.words import note_on_kind
from plsmga.document import apa
from plsmga.document.section import Section
from plsmga.document.text import confidence
from plsmga.document.words import INTERVALS, KIND_TITLES, group_title, main_interval, with_levels_in_sd
from plsmga.resampling.groups import FittedGroup
from plsmga.tables import grouped

_EFFECTS = [kind for kind in KIND_TITLES if kind not in ("path", "control", "r2", "r2_adjusted", "loading", "weight")]


def sections(run: Run) -> Iterator[Section]:
    tables = _StructuralTables(run)
    yield from (tables.paths(), tables.explained_variance())
    for kind in _EFFECTS:
        is_wanted = kind not in ("specific_indirect", "total") or kind in run.study.spec.compared_kinds
        if is_wanted and len(run.study.parameters.rows_of(kind)):
            yield tables.effects(kind)


class _StructuralTables:
    def __init__(self, run: Run) -> None:
        self.study, self.spec, self.quality = run.study, run.study.spec, run.once(MeasurementTables)
        self.estimates = grouped(run.shown[EstimateRow], lambda row: row.group)
        self.intervals = {(r.group, r.kind, r.parameter, r.method): r for r in run.shown[IntervalRow]}
        self.by_group = " by Group" if len(run.study.groups) > 1 else ""
        self.test_columns = ["t", "p"] if self.spec.has_standard_errors else []
        self.interval_columns = [f"{confidence(self.spec.alpha)} CI"] if self.spec.interval_names else []

    def paths(self) -> Section:
        model, lines, two_digits = self.study.model, [], partial(apa.number, digits=2)
        for group in self.study.reported_groups:
            lines.append(_subheading(group))
            coefficients = zip(self.estimates[group.name], model.predictor_names, model.coefficients, strict=False)
            for row, predictor, (_, outcome) in coefficients:
                f2 = self.quality.quality(group, "f2", model.constructs[outcome], predictor)
                vif = self.quality.judged(two_digits, group, "vif", model.constructs[outcome], predictor)
                lines.append([*self._cells(row), apa.number(f2), vif])
        note = f"{self._note('path')}f² = effect size; VIF = variance inflation factor."
        note += f" {thresholds_note(self.quality.rules, 'vif')} {note_on_kind(self.study, 'control')}"
        columns = [("", ["β", *self.test_columns, *self.interval_columns, "f²", "VIF"])]
        topics = ("path", "control", "intervals of path")
        return Section(f"Structural Model{self.by_group}", ["Path"], columns, lines, note.strip(), topics)

    def explained_variance(self) -> Section:
        lines = []
        for group in self.study.reported_groups:
            lines.append(_subheading(group))
            for r2, adjusted in zip(self._of_kind(group, "r2"), self._of_kind(group, "r2_adjusted"), strict=True):
                lines.append([r2.parameter, apa.bounded(r2.estimate), *self._interval(r2)])
                lines[-1].append(apa.bounded(adjusted.estimate))
        columns, note = [("", ["R²", *self.interval_columns, "Adjusted R²"])], self._note("r2", tested=False)
        topics = ("r2", "intervals of r2")
        return Section(f"Explained Variance{self.by_group}", ["Outcome"], columns, lines, note.strip(), topics)

    def effects(self, kind: str) -> Section:
        lines = []
        for group in self.study.reported_groups:
            lines += [_subheading(group), *map(self._cells, self._of_kind(group, kind))]
        columns = [("", ["Estimate", *self.test_columns, *self.interval_columns])]
        title, note = (
            f"{apa.title_case(KIND_TITLES[kind])}{self.by_group}",
            self._note(kind) + note_on_kind(self.study, kind),
        )
        return Section(title, ["Effect"], columns, lines, note.strip(), (kind, f"intervals of {kind}"))

    def _of_kind(self, group: FittedGroup, kind: str) -> list[EstimateRow]:
        return [row for row in self.estimates[group.name] if row.kind == kind]

    def _cells(self, row: EstimateRow) -> list[str]:
        tests = [apa.number(row.t, 2), apa.p_value(row.p)] if self.test_columns else []
        return [with_levels_in_sd(row.kind, row.parameter), apa.number(row.estimate), *tests, *self._interval(row)]

    def _interval(self, row: EstimateRow) -> list[str]:
        if not self.interval_columns:
            return []
        interval = self.intervals[row.group, row.kind, row.parameter, main_interval(self.spec, row.kind)]
        return [apa.limits(interval.lower, interval.upper)]

    def _note(self, kind: str, *, tested: bool = True) -> str:
        interval = self.interval_columns and INTERVALS[main_interval(self.spec, kind)]
        text = f"CI = {interval} confidence interval. " if interval else ""
        return text + ("p is two-sided and not adjusted. " if self.test_columns and tested else "")


def _subheading(group: FittedGroup) -> list[str]:
    return [f"{group_title(group.name)} (n = {group.n:,})"]
