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
        units = in_words((f"{g.design.units(g.used):,}" + f" in {g.name}" * (len(groups) > 1) for g in groups), 100)
        yield (
            f"Rows with the same {data.id} formed a unit ({units}). All resampling moved whole units, and sizes and"
            " degrees of freedom below count units."
        )
    if {"welch", "henseler", "moderation"} & set(plan.tests) and any(s.units < s.n for s in study.samples):
        yield "In tests between groups, a bootstrap variance over u units was multiplied by u/(u − 1)."
    if study.shares_units:
        shared = in_words((f"{dataset.shared_units(g):,} of {g.name}" for g in groups), 100)
        yield (
            f"Some units were in several groups ({shared}). Between such groups, a jackknife left a unit out of both at"
            " once, and a permutation swapped its parts."
        )
    if data.weight:
        sizes = in_words((f"{g.design.effective_size(g.used):,.0f}" for g in groups), 100)
        yield (
            f"All estimates were weighted by {data.weight} (effective size by Kish's formula: {sizes}), and each row"
            " kept its weight in every resample."
        )
        if weightless := sum(group.dropped.get("weight 0", 0) for group in groups):
            yield f"Not counted are {weightless:,} row(s) of weight 0."
    if any(
        isinstance(job, Permutations) and job.exchange and set(job.statistics) != {"studentized"} for job in plan.jobs
    ):
        yield "Permuted differences of the groups' moments were rescaled to the variance of the observed ones."
