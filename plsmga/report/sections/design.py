"""What the methods paragraph says of units and weights."""

from collections.abc import Iterator

from plsmga.data.dataset import Dataset
from plsmga.report.text import in_words
from plsmga.resampling.permutations import Permutations
from plsmga.runner.plan import Plan


def design_sentences(plan: Plan, dataset: Dataset) -> Iterator[str]:
    study, data, groups = plan.study, plan.study.spec.data, dataset.groups
    if data.id and groups[0].design.ids is None:
        yield f"No two rows had the same {data.id}, so they were taken as independent."
    elif data.id:
        units = in_words((f"{g.design.clusters(g.used):,}" + f" in {g.name}" * (len(groups) > 1) for g in groups), 100)
        yield f"Rows with the same {data.id} formed a unit ({units})."
        if plan.jobs:
            yield "All resampling moved whole units, and sizes and degrees of freedom below count units."
    if _tests_on_bootstrap_variances(plan) and any(s.clusters < s.n for s in study.groups):
        yield "In tests between groups, a bootstrap variance over u units was multiplied by u/(u − 1)."
    if study.shares_clusters:
        shared = in_words((f"{dataset.shared_clusters(g):,} of {g.name}" for g in groups), 100)
        yield f"Some units were in several groups ({shared})."
        if steps := list(_steps_for_shared_units(plan)):
            yield f"Between such groups, {', and '.join(steps)}."
    if data.weight:
        sizes = in_words((f"{g.design.effective_size(g.used):,.0f}" for g in groups), 100)
        resampled = ", and each row kept its weight in every resample" if plan.jobs else ""
        yield f"All estimates were weighted by {data.weight} (effective size by Kish's formula: {sizes}){resampled}."
        if weightless := sum(group.dropped.get("weight 0", 0) for group in groups):
            yield f"Not counted are {weightless:,} row(s) of weight 0."
    if any(
        isinstance(job, Permutations) and job.exchange and set(job.statistics) != {"studentized"} for job in plan.jobs
    ):
        yield "Permuted differences of the groups' moments were rescaled to the variance of the observed ones."


def _tests_on_bootstrap_variances(plan: Plan) -> bool:
    welch = "welch" in plan.tests and plan.study.spec.standard_errors == "bootstrap"
    return welch or "henseler" in plan.tests or "moderation" in plan.tests


def _steps_for_shared_units(plan: Plan) -> Iterator[str]:
    spec, model = plan.study.spec, plan.study.model
    # MICOM's jackknife test is only for weights that are estimated.
    confirmed = "micom" in plan.tests and spec.micom.confirm and (model.multi_item("A", "B") or model.higher_order)
    if "jackknife" in plan.tests or confirmed:
        yield "a jackknife left a unit out of both at once"
    if any(isinstance(job, Permutations) for job in plan.jobs):
        yield "a permutation swapped a unit's rows between them"
