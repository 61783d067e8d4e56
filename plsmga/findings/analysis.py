"""All findings of one analysis."""

from dataclasses import dataclass, replace
from itertools import combinations, compress

from plsmga.data.dataset import Dataset
from plsmga.findings.caveats import Caveat, most_serious_first
from plsmga.findings.conduct import CloseCall, TestRun, find_close_calls, find_test_runs
from plsmga.findings.doubts import Grounds, find_grounds
from plsmga.findings.effects import Comparison, Effects, Omnibus, find_effects, find_omnibus
from plsmga.findings.measurement import Rule, judge_measurement
from plsmga.findings.plan_caveats import data_caveats, plan_caveats
from plsmga.findings.procedure import Course, Invariance, ModelTest, find_courses, find_invariance, find_model_tests
from plsmga.findings.result_caveats import result_caveats
from plsmga.runner.analysis import Analysis
from plsmga.tables import Tables


@dataclass(frozen=True)
class Findings:
    tests: tuple[TestRun, ...]
    invariance: tuple[Invariance, ...]
    models: tuple[ModelTest, ...]
    omnibus: Omnibus | None
    effects: Effects | None
    courses: tuple[Course, ...]
    close_calls: tuple[CloseCall, ...]
    warnings: tuple[Caveat, ...]
    imputed: bool = False  # so that every number hangs on the seed, beyond its Monte Carlo error
    beyond_distances: tuple[tuple[str, str], ...] = ()  # (kind, parameter) that rest on products or controls
    measurement: tuple[Rule, ...] = ()

    def is_exploratory(self, comparison: Comparison) -> bool:
        """Whether the procedure stopped before it, at a step that bears on it."""
        stop = next(course.stops_at for course in self.courses if course.pair == comparison.pair)
        return stop == 1 or (stop is not None and (comparison.kind, comparison.parameter) not in self.beyond_distances)


def find_all(analysis: Analysis, dataset: Dataset) -> Findings:
    grounds, missing = find_grounds(analysis.evidence), analysis.plan.study.spec.data.missing
    warnings = (
        *data_caveats(dataset, missing),
        *plan_caveats(analysis.plan),
        *result_caveats(analysis.evidence, analysis.tables, grounds),
    )
    imputed = missing == "impute" and any(group.filled_cells for group in dataset.groups)
    parameters = analysis.plan.study.parameters
    beyond = tuple((p.kind, p.label) for p in compress(parameters.all, parameters.beyond_paths))
    rules = judge_measurement(parameters.model, analysis.tables, grounds.alpha, grounds.sizes)
    found = read_tables(analysis.tables, grounds, most_serious_first(warnings))
    return replace(found, imputed=imputed, beyond_distances=beyond, measurement=rules)


def read_tables(tables: Tables, grounds: Grounds, warnings: tuple[Caveat, ...]) -> Findings:
    invariance, models = find_invariance(tables, grounds), find_model_tests(tables)
    effects = find_effects(tables, grounds)
    compared = {found.pair for found in effects.comparisons if found.significant is not None} if effects else set()
    return Findings(
        tests=find_test_runs(tables),
        invariance=invariance,
        models=models,
        omnibus=find_omnibus(tables),
        effects=effects,
        courses=find_courses(list(combinations(grounds.sizes, 2)), invariance, models, compared),
        close_calls=find_close_calls(tables, grounds.alpha),
        warnings=warnings,
    )
