"""All findings of one analysis."""

from dataclasses import dataclass, replace
from itertools import combinations, compress

from plsmga.data.dataset import Dataset
from plsmga.findings.caveats import Caveat
from plsmga.findings.conduct import CloseCall, TestRun, close_calls_in_summary, find_close_calls, find_test_runs
from plsmga.findings.data_caveats import data_caveats, row_caveats
from plsmga.findings.doubts import Grounds, find_grounds
from plsmga.findings.effects import Comparison, Effects, Omnibus, find_effects, find_omnibus
from plsmga.findings.measurement import Rule, Unjudged, find_unjudged, judge_measurement
from plsmga.findings.plan_caveats import plan_caveats
from plsmga.findings.procedure import Course, Invariance, ModelTest, find_courses, find_invariance, find_model_tests
from plsmga.findings.result_caveats import result_caveats
from plsmga.findings.severity import warnings_and_notes
from plsmga.runner.analysis import Analysis
from plsmga.runner.plan import Plan
from plsmga.runner.study import Study
from plsmga.tables import TEST_TABLES, Row, Tables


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
    unjudged: tuple[Unjudged, ...] = ()
    structural_models: tuple[ModelTest, ...] = ()  # as `models`, but of the constructs' matrices
    close_calls_in_summary: tuple[CloseCall, ...] = ()
    notes: tuple[Caveat, ...] = ()  # what is good to know, but changes no conclusion

    def is_exploratory(self, comparison: Comparison) -> bool:
        """Whether it involves a construct that is not comparable in its pair."""
        return bool(comparison.not_invariant)


def find_all(analysis: Analysis, dataset: Dataset) -> Findings:
    study, grounds = analysis.plan.study, find_grounds(analysis.evidence)
    tests = {name: rows for name, rows in analysis.tables.items() if name in TEST_TABLES}
    tables = analysis.tables | without_nonexistent_levels(study, tests)
    spec, parameters, found = study.spec, study.parameters, read_tables(tables, grounds)
    caveats = (*caveats_before_resampling(analysis.plan, dataset), *result_caveats(analysis.evidence, tables, grounds))
    lead = found.effects.lead if found.effects else None
    warnings, notes = warnings_and_notes(caveats, study, tables, lead)
    return replace(
        found,
        warnings=warnings,
        notes=notes,
        imputed=spec.data.missing == "impute" and any(group.filled_cells for group in dataset.groups),
        beyond_distances=tuple((p.kind, p.label) for p in compress(parameters.all, parameters.beyond_paths)),
        measurement=judge_measurement(study.model, tables, spec.alpha, grounds.sizes, grounds.weak),
        unjudged=find_unjudged(study.model, grounds.weak, has_standard_errors=spec.has_standard_errors),
        close_calls_in_summary=close_calls_in_summary(tables, spec, lead),
    )


def without_nonexistent_levels(study: Study, tables: Tables) -> Tables:
    """A binary moderator is never at its mean or ±1 SD, so only the effects for its categories are reported."""
    parameters, model = study.parameters, study.model
    hidden = {(p.kind, p.label) for p in compress(parameters.all, parameters.nonexistent_levels)}
    binary = {model.constructs[j] for j in model.level_constructs}

    def exists(row: Row) -> bool:
        return (row.get("kind"), row.get("parameter")) not in hidden and row.get("moderator") not in binary

    return {name: list(filter(exists, rows)) for name, rows in tables.items()} if binary else tables


def caveats_before_resampling(plan: Plan, dataset: Dataset) -> tuple[Caveat, ...]:
    return (
        *data_caveats(dataset, plan.study.spec.data.missing),
        *row_caveats(plan.study, dataset),
        *plan_caveats(plan),
    )


def read_tables(tables: Tables, grounds: Grounds) -> Findings:
    """The findings that need nothing but the tables."""
    invariance, models = find_invariance(tables, grounds), find_model_tests(tables)
    effects = find_effects(tables, grounds)
    compared = {found.pair for found in effects.comparisons if found.significant is not None} if effects else set()
    return Findings(
        tests=find_test_runs(tables),
        invariance=invariance,
        models=models,
        omnibus=find_omnibus(tables, grounds),
        effects=effects,
        courses=find_courses(list(combinations(grounds.sizes, 2)), invariance, models, compared),
        close_calls=find_close_calls(tables, grounds.alpha),
        warnings=(),
        structural_models=find_model_tests(tables, "construct"),
    )
