"""All findings of one run. Their fields are public, in run.json and the API."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import combinations, compress

from plsmga.analyses.distances.compute import DistanceRow
from plsmga.analyses.distances.findings import ModelTest, find_model_tests
from plsmga.analyses.group_tests.doubts import SourcesOfDoubt, sources_of_doubt
from plsmga.analyses.group_tests.findings import caveats_of_planned_tests, caveats_of_test_results
from plsmga.analyses.group_tests.lead import lead_test
from plsmga.analyses.group_tests.methods import TestRun, find_test_runs
from plsmga.analyses.group_tests.rows import GroupTestRow, PairRow
from plsmga.analyses.hypotheses.decisions import HypothesisRow
from plsmga.analyses.hypotheses.findings import HypothesisFinding, find_hypotheses
from plsmga.analyses.interface import Plan, Run
from plsmga.analyses.invariance.compute import InvarianceRow
from plsmga.analyses.invariance.findings import Invariance, NonInvariance, find_invariance
from plsmga.analyses.measurement.findings import Rule, Unjudged, rules_of, unjudged_of
from plsmga.analyses.omnibus.compute import OmnibusRow
from plsmga.analyses.omnibus.findings import Omnibus, find_omnibus
from plsmga.analyses.registry import ANALYSES
from plsmga.data.dataset import Dataset
from plsmga.document.caveat import Caveat
from plsmga.runner.plan import planned_analyses
from plsmga.summary.close_calls import CloseCall, close_calls_in_summary, find_close_calls
from plsmga.summary.effects import Comparison, Effects, find_effects
from plsmga.summary.severity import warnings_and_notes
from plsmga.summary.stepwise import StepsReached, find_steps_reached
from plsmga.tables import Tables


@dataclass(frozen=True)
class GroupingFinding:
    """Whether one grouping's groups differ in a single effect, adjusted over all groupings."""

    grouping: str
    differs: bool | None  # None if nothing could be compared, or there were too few permutations
    robust: bool | None  # None unless they differ, and have sensitivity checks
    not_comparable: int = 0  # the comparisons that are left out for a sign flip or MICOM's verdict
    permutations_needed: int = 0  # 0 unless there were too few to pass the adjustment over all groupings


@dataclass(frozen=True)
class Findings:
    tests: tuple[TestRun, ...]
    invariance: tuple[Invariance, ...]
    models: tuple[ModelTest, ...]  # the distance tests of the indicators' matrices
    omnibus: Omnibus | None
    effects: Effects | None
    courses: tuple[StepsReached, ...]
    close_calls: tuple[CloseCall, ...]
    warnings: tuple[Caveat, ...]
    imputed: bool = False  # so that every number hangs on the seed, beyond its Monte Carlo error
    beyond_distances: tuple[tuple[str, str], ...] = ()  # (kind, parameter) that the distance tests leave out
    measurement: tuple[Rule, ...] = ()
    unjudged: tuple[Unjudged, ...] = ()
    structural_models: tuple[ModelTest, ...] = ()  # the distance tests of the constructs' matrices
    close_calls_in_summary: tuple[CloseCall, ...] = ()
    notes: tuple[Caveat, ...] = ()  # what is good to know, but changes no conclusion
    hypotheses: tuple[HypothesisFinding, ...] = ()
    groupings: tuple[GroupingFinding, ...] = ()

    def is_exploratory(self, comparison: Comparison) -> bool:
        """Whether a comparison involves a construct that is not comparable in its pair."""
        return bool(comparison.not_invariant)


def find_all(run: Run) -> Findings:
    study = run.study
    findings = read_tables(run.shown, run.once(sources_of_doubt), {group.name: group.n for group in study.groups})
    caveats = [*caveats_before_resampling(run.plan, run.dataset), *caveats_after_resampling(run)]
    lead = findings.effects.lead if findings.effects else None
    warnings, notes = warnings_and_notes(caveats, study, run.tables, run.shown[GroupTestRow], lead)
    return replace(
        findings,
        warnings=warnings,
        notes=notes,
        imputed=study.spec.data.missing == "impute" and any(group.filled_cells for group in run.dataset.groups),
        beyond_distances=tuple(
            (p.kind, p.label) for p in compress(study.parameters.all, study.parameters.beyond_paths)
        ),
        hypotheses=find_hypotheses(run.tables[HypothesisRow]),
        measurement=run.once(rules_of),
        unjudged=unjudged_of(study),
        close_calls_in_summary=close_calls_in_summary(run.shown, study.spec, lead),
    )


def caveats_before_resampling(plan: Plan, dataset: Dataset) -> list[Caveat]:
    of_analyses = (caveat for analysis in ANALYSES for caveat in analysis.caveats_before_resampling(plan, dataset))
    return [*caveats_of_planned_tests(plan), *of_analyses]


def caveats_after_resampling(run: Run) -> list[Caveat]:
    of_analyses = (caveat for analysis in planned_analyses(run.plan) for caveat in analysis.caveats(run))
    return [*of_analyses, *caveats_of_test_results(run)]


def read_tables(tables: Tables, sources: SourcesOfDoubt, sizes: Mapping[str, int]) -> Findings:
    """The findings of the tests between groups of these sizes."""
    invariance = find_invariance(tables[InvarianceRow], sources)
    models = find_model_tests(tables[DistanceRow], "indicator")
    lead = lead_test(tables[PairRow], sizes.values())
    effects = find_effects(tables, sources, lead) if lead else None
    compared = {c.pair for c in effects.comparisons if c.significant is not None} if effects else set()
    return Findings(
        tests=tuple(find_test_runs(tables[GroupTestRow]).values()),
        invariance=invariance,
        models=models,
        omnibus=find_omnibus(tables[OmnibusRow], NonInvariance(tables[InvarianceRow], sources.constructs_of)),
        effects=effects,
        courses=find_steps_reached(list(combinations(sizes, 2)), invariance, models, compared),
        close_calls=find_close_calls(tables[GroupTestRow], sources.alpha),
        warnings=(),
        structural_models=find_model_tests(tables[DistanceRow], "construct"),
    )
