"""The sample in words and tables, and its entry for the registry."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from plsmga.analyses.interface import Analysis, Plan, Run
from plsmga.analyses.sample import findings
from plsmga.data.dataset import Dataset, Group
from plsmga.data.selection import condition_text
from plsmga.document import apa
from plsmga.document.section import Section
from plsmga.document.text import in_words
from plsmga.document.words import group_title
from plsmga.resampling.permutation_job import Permutations
from plsmga.spec.schema import Spec
from plsmga.study.study import Study

REFERENCES = {
    "Dempster, Laird and Rubin 1977": "Dempster, A. P., Laird, N. M., & Rubin, D. B. (1977). Maximum likelihood from"
    " incomplete data via the EM algorithm. *Journal of the Royal Statistical Society: Series B, 39*(1), 1–38.",
}
_FILLED = {
    "mean": "replaced by their group's mean",
    "impute": "imputed once, by draws from each group's multivariate normal distribution as estimated by EM"
    " (Dempster, Laird and Rubin 1977)",
}


def rows_text(dataset: Dataset) -> str:
    groups = dataset.groups
    used = _by_group(groups, (group.used for group in groups))
    if any(group.design.ids is not None for group in groups):
        clusters = in_words((f"{group.design.clusters(group.used):,}" for group in groups), 100)
        shared = in_words((f"{dataset.shared_clusters(group):,}" for group in groups), 100)
        used += f", in {clusters} clusters"
        used += f", of which {shared} are in another group too" if len(groups) > 1 else ""
    if any(group.design.weights is not None for group in groups):
        used += f"; weighted, effectively {in_words((f'{g.design.effective_size(g.used):,.0f}' for g in groups), 100)}"
    lost = dict(dataset.ungrouped)
    for reason, count in (entry for group in groups for entry in group.dropped.items()):
        lost[reason] = lost.get(reason, 0) + count
    left_out = ", ".join(f"{count:,} ({reason})" for reason, count in lost.items())
    filled = sum(group.filled_cells for group in groups)
    fillings = f" {filled:,} cell(s) were filled in." if filled else ""
    return f"{used}.{f' Left out: {left_out}.' if lost else ''}{fillings}"


def _by_group(groups: Sequence[Group], counts: Iterable[int]) -> str:
    names = (f" in {group.name}" if len(groups) > 1 else "" for group in groups)
    return in_words((f"{count:,}{name}" for count, name in zip(counts, names, strict=True)), 100)


def rows_section(dataset: Dataset) -> Section:
    groups = dataset.groups
    counts = {"read": [group.read for group in groups]}
    for reason in dict.fromkeys(reason for group in groups for reason in group.dropped):
        counts[f"dropped: {reason}"] = [group.dropped.get(reason, 0) for group in groups]
    counts["used"] = [group.used for group in groups]
    if any(group.design.ids is not None for group in groups):
        counts["clusters"] = [group.design.clusters(group.used) for group in groups]
        counts["of these, in another group too"] = list(map(dataset.shared_clusters, groups))
    if any(group.design.weights is not None for group in groups):
        counts["effective size"] = [round(group.design.effective_size(group.used)) for group in groups]
    if any(group.filled_cells for group in groups):
        counts["cells filled in"] = [group.filled_cells for group in groups]
    rows = [[name, *(f"{count:,}" for count in values)] for name, values in counts.items()]
    note = " ".join(f"Also left out: {count:,} row(s), {reason}." for reason, count in dataset.ungrouped.items())
    return Section("Rows", [""], [("", [group.name]) for group in groups], rows, note, ("rows",))


def paper(run: Run) -> Iterator[Section]:
    yield replace(rows_section(run.dataset), title="Sample", keys=["Rows"])
    yield _descriptives(run.study)


def _descriptives(study: Study) -> Section:
    model, reverse, lines = study.model, study.spec.data.reverse, []
    moments = [group.means_and_sds() for group in study.reported_groups]
    for k, name in enumerate(model.columns):
        heading = [model.constructs[model.construct_of[k]] if k < len(model.indicators) else "Controls"]
        if heading not in lines:
            lines.append(heading)
        sign = -1 if name in reverse else 1
        cells = (cell for means, sds in moments for cell in (apa.number(sign * means[k], 2), apa.number(sds[k], 2)))
        lines.append([f"{name} (R)" if name in reverse else name, *cells])
    note = "Of the rows that were used" + (", weighted." if study.spec.data.weight else ".")
    note += " (R) is reverse-keyed, and shown as answered." if reverse else ""
    columns = [(group_title(group.name), ["M", "SD"]) for group in study.reported_groups]
    return Section("Descriptive Statistics of the Indicators", ["Indicator"], columns, lines, note)


def methods(run: Run) -> Iterator[str]:
    yield from _rows(run.study.spec, run.dataset)
    yield from _clusters_and_weights(run.plan, run.dataset)


def _rows(spec: Spec, dataset: Dataset) -> Iterator[str]:
    def group(name: str, n: int) -> str:
        if name in spec.data.ranges:
            return f"{name} (n = {n:,}, {spec.data.group} {spec.data.ranges[name]})"
        labels = spec.data.merged_labels.get(name, (name,))
        origin = f", merged from {in_words(labels, 100)}" if len(labels) > 1 else f", labelled {labels[0]}"
        return f"{name} (n = {n:,}{'' if labels == (name,) else origin})"

    groups = dataset.groups
    if len(groups) > 1 or spec.data.groups:
        yield f"The groups were {in_words((group(g.name, g.used) for g in groups), 100)}."
    else:
        yield f"The sample had n = {groups[0].used:,}."
    if spec.data.where:
        conditions = in_words((condition_text(*entry) for entry in spec.data.where.items()), 100)
        yield f"Rows were used only where {conditions}."
    if left_out := sum(dataset.ungrouped.values()):
        failed = "failed that or " if spec.data.where else ""
        yield f"Another {left_out:,} row(s) {failed}belonged to no analysed group."
    if spec.data.answers:
        yield "Worded answers were coded as numbers."
    if spec.data.reverse:
        yield f"The item(s) {in_words(spec.data.reverse, 500)} were reversed."
    filled, deleted = sum(g.filled_cells for g in groups), sum((Counter(g.dropped) for g in groups), Counter[str]())
    del deleted["weight 0"]
    reasons = {"no answers": "had no answers", "missing values": "lacked the category of a control"}
    if deleted and spec.data.missing == "listwise":
        yield f"Not counted are {deleted.total():,} row(s) that had missing values and were deleted listwise."
    elif deleted:
        yield f"Not counted are {in_words(f'{count:,} row(s) that {reasons[why]}' for why, count in deleted.items())}."
    if filled:
        yield f"In all, {filled:,} missing value(s) were {_FILLED[spec.data.missing]}."
    if not deleted and not filled:
        yield "No values were missing."


def _clusters_and_weights(plan: Plan, dataset: Dataset) -> Iterator[str]:
    study, data, groups = plan.study, plan.study.spec.data, dataset.groups
    if data.id and groups[0].design.ids is None:
        yield f"No two rows had the same {data.id}, so they were taken as independent."
    elif data.id:
        clusters = _by_group(groups, (group.design.clusters(group.used) for group in groups))
        yield f"Rows with the same {data.id} formed a cluster ({clusters})."
        if plan.jobs:
            yield "All resampling moved whole clusters, and sizes and degrees of freedom below count clusters."
    if _tests_on_bootstrap_variances(plan) and any(s.clusters < s.n for s in study.groups):
        yield "In tests between groups, a bootstrap variance over u clusters was multiplied by u/(u − 1)."
    if study.shares_clusters:
        shared = in_words((f"{dataset.shared_clusters(g):,} of {g.name}" for g in groups), 100)
        yield f"Some clusters were in several groups ({shared})."
        if steps := list(_steps_for_shared_clusters(plan)):
            yield f"Between such groups, {', and '.join(steps)}."
    if data.weight:
        sizes = in_words((f"{g.design.effective_size(g.used):,.0f}" for g in groups), 100)
        resampled = ", and each row kept its weight in every resample" if plan.jobs else ""
        yield f"All estimates were weighted by {data.weight} (effective size by Kish's formula: {sizes}){resampled}."
        if weightless := sum(group.dropped.get("weight 0", 0) for group in groups):
            yield f"Not counted are {weightless:,} row(s) of weight 0."
    if any(isinstance(job, Permutations) and job.rescales for job in plan.jobs):
        yield "Permuted differences of the groups' moments were rescaled to the variance of the observed ones."


def _tests_on_bootstrap_variances(plan: Plan) -> bool:
    welch = "welch" in plan.tests and plan.study.spec.standard_errors == "bootstrap"
    return welch or "henseler" in plan.tests or "moderation" in plan.tests


def _steps_for_shared_clusters(plan: Plan) -> Iterator[str]:
    spec, model = plan.study.spec, plan.study.model
    # MICOM's jackknife test is only for weights that are estimated.
    confirmed = "micom" in plan.tests and spec.micom.confirm and (model.multi_item("A", "B") or model.higher_order)
    if "jackknife" in plan.tests or confirmed:
        yield "a jackknife left a cluster out of both at once"
    if any(isinstance(job, Permutations) for job in plan.jobs):
        yield "a permutation swapped a cluster's rows between them"


SAMPLE = Analysis(
    chapter="sample",
    caveats_before_resampling=findings.sample_caveats,
    sections=lambda run: [rows_section(run.dataset)],
    paper=paper,
    methods=methods,
    references=REFERENCES,
)
