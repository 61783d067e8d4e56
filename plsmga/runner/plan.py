"""Chooses the tests, jobs and tables of a study, and checks that they fit in memory."""

from collections.abc import Collection, Iterable, Iterator

from plsmga.analyses.interface import Analysis, GroupTest, Plan, Table
from plsmga.analyses.registry import ANALYSES, TESTS
from plsmga.resampling.groups import pooling_order
from plsmga.resampling.job import Job
from plsmga.resampling.permutation_job import Permutations
from plsmga.resampling.restricted_permutation import RestrictedPermutation
from plsmga.runner.memory import check_memory, memory_needs
from plsmga.study.study import Study
from plsmga.tables import Names, Row

ONE_GROUP = "the data is one group; name the groups with data.group"


def make_plan(study: Study) -> Plan:
    tests, skipped = _choose_tests(study)
    needed = [job for analysis in ANALYSES for job in analysis.jobs(study)]
    needed += [job for test in tests.values() for job in test.jobs(study)]
    once_each = {(job.procedure, job.group_names): job for job in (*needed, *_permutation_jobs(study, tests.values()))}
    plan = Plan(study, tests, _in_listed_order(study, once_each.values()), skipped)
    check_memory_of_all([plan])
    return plan


def check_memory_of_all(plans: Iterable[Plan]) -> None:
    """For plans whose results are all kept at once."""

    def filled(plan: Plan) -> Iterable[Table | GroupTest]:
        if plan.study.spec.simulation:  # its runs fill only the tables of their tests
            return plan.tests.values()
        return (table for analysis in ANALYSES for table in planned_tables(plan, analysis))

    check_memory(need for plan in plans for need in memory_needs(plan, filled(plan)))


def planned_tables(plan: Plan, analysis: Analysis) -> list[Table | GroupTest]:
    """What fills this analysis' result tables in this plan."""
    return [*(t for t in analysis.tables if t.applies(plan)), *(t for t in analysis.tests if t.name in plan.tests)]


def planned_analyses(plan: Plan) -> list[Analysis]:
    return [analysis for analysis in ANALYSES if _planned_rows(plan, analysis) or not analysis.row_classes]


def table_names(plan: Plan) -> list[str]:
    return list(dict.fromkeys(row.table for analysis in ANALYSES for row in _planned_rows(plan, analysis)))


def _planned_rows(plan: Plan, analysis: Analysis) -> list[type[Row]]:
    derived = (table.row for table in analysis.derived_tables if table.applies(plan))
    return [*(table.row for table in planned_tables(plan, analysis)), *derived]


def _choose_tests(study: Study) -> tuple[dict[str, GroupTest], dict[str, list[str]]]:
    """The tests that can run; and by their reason, those that cannot and that the user would miss."""
    spec, has_list = study.spec, "tests" in study.spec.model_fields_set
    if len(study.groups) < 2:
        return {}, {ONE_GROUP: list(spec.test_names)} if has_list and spec.tests else {}
    chosen, skipped = {}, dict[str, list[str]]()
    for name in spec.test_names:
        unmet = next((requirement for requirement in TESTS[name].requires if not requirement.is_met(study)), None)
        if unmet is None:
            chosen[name] = TESTS[name]
        elif not unmet.is_routine or (has_list and "all" not in spec.tests):
            skipped.setdefault(unmet.otherwise, []).append(name)
    return chosen, skipped


def _permutation_jobs(study: Study, tests: Collection[GroupTest]) -> Iterator[Job]:
    """One set of permutations for all groups, and one for each pair. Each serves all tests."""
    options, seed = study.spec.permutation, study.spec.seed
    overall = tuple(test.overall(study) for test in tests if test.overall and len(study.groups) > 2)
    per_pair = tuple(test.per_pair(study) for test in tests if test.per_pair)
    for groups, statistics in [(study.groups, overall), *((pair, per_pair) for pair in study.pairs)]:
        if statistics:
            restriction, reference = RestrictedPermutation.of(pooling_order(groups), study.model), study.signs.loadings
            yield Permutations(
                study.estimator, groups, options.samples, seed, statistics, reference, restriction, options.standardize
            )


def _in_listed_order(study: Study, jobs: Iterable[Job]) -> list[Job]:
    positions: dict[Names, int] = {(group.name,): g for g, group in enumerate(study.reported_groups)}
    return sorted(jobs, key=lambda job: (job.listed_at[0], positions.get(job.group_names, 0), job.listed_at[1]))
