"""A methods paragraph with all that Streukens and Leroi-Werelds' Table 3 asks to be reported."""

from collections import Counter
from collections.abc import Iterator
from math import ceil

import plsmga
from plsmga.data.dataset import Dataset
from plsmga.data.selection import condition_text
from plsmga.findings.analysis import Findings
from plsmga.findings.caveats import HeavyTails
from plsmga.findings.conduct import TestRun
from plsmga.pls.model import Model
from plsmga.report.sections.design import design_sentences
from plsmga.report.text import confidence, in_words
from plsmga.report.words import ADJUSTMENTS, INTERVALS, KIND_NAMES, TESTS, control_name
from plsmga.resampling.cross_validation import CrossValidation
from plsmga.runner.analysis import Analysis
from plsmga.runner.plan import Plan
from plsmga.spec.schema import Spec
from plsmga.tables import distinct

Runs = dict[str, TestRun]

_SIGNS = {
    "none": "No sign changes were applied.",
    "construct": "Construct-level sign changes were applied.",
    "individual": "Individual sign changes were applied.",
}
_SOURCES = {
    "omnibus": "permuting each parameter's variance between all groups",
    "otg": "Sarstedt, Henseler and Ringle 2011",
    "jackknife": "a t test with delete-one jackknife variances and Satterthwaite's degrees of freedom",
    "permutation": "Chin and Dibbern 2010",
    "studentized": "delete-one jackknife variances in the sample, 20-fold ones in the permutations",
    "parametric": "Keil et al. 2000",
    "welch": "Sarstedt, Henseler and Ringle 2011",
    "henseler": "Henseler 2007",
    "confidence_set": "Sarstedt, Henseler and Ringle 2011",
    "moderation": "Henseler 2007",
}
_ADJUSTMENT_SOURCES = {
    "holm": " (Holm 1979)",
    "bh": " (Benjamini and Hochberg 1995)",
    "maxt": " (Westfall and Young 1993)",
}
_FILLED = {
    "mean": "replaced by their group's mean",
    "impute": "imputed once, by draws from each group's multivariate normal distribution as estimated by EM"
    " (Dempster, Laird and Rubin 1977)",
}


def methods_paragraph(analysis: Analysis, dataset: Dataset, findings: Findings) -> str:
    plan, spec = analysis.plan, analysis.plan.study.spec
    runs = {run.test: run for run in findings.tests}
    sentences = [
        _estimation(plan),
        "Path coefficients are standardized" + (" within groups." if len(plan.study.groups) > 1 else "."),
        *_stages(plan.study.model),
        *_data(spec, dataset),
        *design_sentences(plan, dataset),
        *_bootstrap(spec, runs),
        _signs(plan),
        *_whole_models(spec, plan.study.model, runs),
        *_single_parameters(spec, runs, findings, paired=plan.study.shares_clusters),
        *_sensitivity(analysis, runs),
        *_permutations(plan, runs),
        *_adjustments(spec, runs, len(plan.study.pairs)),
        *_assessment(plan, findings),
        *_prediction(plan),
    ]
    if worst := max((draws.failed_share for draws in analysis.evidence.draws.values()), default=0):
        share = f"{ceil(1000 * worst) / 10:g}%"
        sentences.append(f"Resamples that could not be estimated were dropped (at most {share} of any procedure's).")
    return " ".join([*sentences, f"The significance level was {spec.alpha:g}, and the random seed {spec.seed}."])


def _estimation(plan: Plan) -> str:
    model = plan.study.model
    modes = [
        f"{words} for {in_words((model.constructs[j] for j in members), 100)}"
        for mode, words in (("A", "Mode A"), ("B", "Mode B"), ("sum", "equal weights"))
        if (members := model.multi_item(mode))
    ]
    method = (
        "consistent PLS (PLSc; Dijkstra and Henseler 2015)"
        if model.consistent
        else "PLS path modeling (Lohmöller 1989)"
    )
    settings = "; ".join([f"{model.scheme} weighting scheme", *modes, f"stop criterion {model.tolerance:g}"])
    return f"The model was estimated by {method} with plsmga {plsmga.__version__} ({settings})."


def _stages(model: Model) -> Iterator[str]:
    names, first_control = model.constructs, len(model.paths) + len(model.interactions)
    if wholes := [f"{names[j]} (of {in_words((names[p] for p in own), 100)})" for j, own in model.higher_order.items()]:
        approach = "embedded" if model.embedded else "disjoint"
        yield (
            f"The {approach} two-stage approach (Sarstedt et al. 2019) was used for the higher-order construct(s)"
            f" {in_words(wholes, 100)}."
        )
    if products := dict.fromkeys(model.predictor_names[len(model.paths) : first_control]):
        yield (
            f"The product(s) {in_words(products, 100)} were formed from the standardized scores of the model without"
            " them (Henseler and Chin 2010), and were not standardized again."
        )
        if _has_continuous_moderator(model):
            yield "A continuous moderator's levels are in standard deviations of its own group."
        if model.moderator_categories:
            yield "For a binary moderator, effects were computed for each of its categories."
    for outcome in dict.fromkeys(outcome for _, outcome in model.controls):
        own = dict.fromkeys(control_name(control) for control, j in model.controls if j == outcome)
        yield f"The regression of {names[outcome]} controlled for {in_words(own, 100)}."
    if model.has_stages:
        yield "Every stage was repeated in every resample."


def _has_continuous_moderator(model: Model) -> bool:
    return any(j not in model.level_constructs for factors, _ in model.interactions for j in factors[1:])


def _data(spec: Spec, dataset: Dataset) -> Iterator[str]:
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


def _signs(plan: Plan) -> str:
    study, sentence = plan.study, _SIGNS[plan.study.estimator.sign]
    turned = [f"{construct} in group {name}" for construct, groups in study.mirrored.items() for name in groups]
    if turned and study.estimator.sign == "construct":
        return f"{sentence} They reversed {in_words(turned)}."
    return sentence


def _assessment(plan: Plan, findings: Findings) -> Iterator[str]:
    study, spec = plan.study, plan.study.spec
    if study.pooled:
        yield f"The model was also estimated on all {study.pooled.n:,} rows together, which entered no comparison."
    if findings.measurement:
        yield "The measurement model was judged by the rules of thumb of Hair et al. (2019)."
    if "validity" in plan.tables:
        limits = f", with one-sided {confidence(spec.alpha)} percentile limits" if spec.bootstrap.samples else ""
        yield (
            "Discriminant validity was assessed by HTMT (Henseler, Ringle and Sarstedt 2015) and HTMT2 (Roemer,"
            f" Schuberth and Henseler 2021){limits}."
        )
    elif any(rule.measure == "htmt" for rule in findings.measurement):
        yield "Discriminant validity was assessed by HTMT (Henseler, Ringle and Sarstedt 2015)."
    if "fit" in spec.assess and any(job.procedure == "fit" for job in plan.jobs):
        scope = ", without products and controls" if study.model.interactions or study.model.controls else ""
        yield (
            "The fit of the saturated and the estimated model was tested by a bootstrap (Bollen and Stine"
            f" 1992){scope}."
        )
    if "slope_regions" in plan.tables and _has_continuous_moderator(study.model):
        yield "The regions in which a slope is significant (Johnson and Neyman 1936) rest on the same standard errors."
    if len(study.parameters.rows_of("moderated_mediation")):
        yield "Moderated mediation was measured by its index (Hayes 2015)."


def _prediction(plan: Plan) -> Iterator[str]:
    designs = dict.fromkeys(
        "leave-one-out"
        if job.folds == job.clusters
        else f"{job.folds} folds" + f", {job.count} repetitions" * (job.count > 1)
        for job in plan.jobs
        if isinstance(job, CrossValidation)
    )
    if designs:
        yield (
            "Prediction was assessed by PLSpredict (Shmueli et al. 2016;"
            f" {' or, in smaller groups, '.join(sorted(designs))})."
        )
    on_scores = ["PLSpredict"] * bool(designs) + ["the moderation approach"] * ("moderation" in plan.tests)
    if on_scores and plan.study.model.consistent:
        yield f"Composite scores, without PLSc's correction, were used for {in_words(on_scores)}."


def _bootstrap(spec: Spec, runs: Runs) -> Iterator[str]:
    options = spec.bootstrap
    if options.samples:
        yield (
            f"We drew {options.samples:,} nonparametric bootstrap samples per group, each of its group's size"
            " (Streukens and Leroi-Werelds 2016)."
        )
    if spec.has_standard_errors:
        yield (
            f"Estimates were tested against zero by two-sided t tests with {spec.standard_errors} standard errors and"
            " unadjusted p-values."
        )
    if spec.interval_names:
        details = {
            "bca": f" with {options.acceleration} acceleration (Efron 1987)",
            "shi": f" (Shi 1992; {options.shi} form, {options.inner_samples:,} second-level samples each)",
            "jackknife": " (on Fisher's scale for loadings"
            + (" and, less its bias, for R²)" if options.samples else ")"),
        }
        names = [f"{INTERVALS[name]} intervals{details.get(name, '')}" for name in spec.interval_names]
        yield f"At the {confidence(spec.alpha)} level we computed {in_words(names)}."
    if options.r2 == "fixed_correlations" and (spec.has_standard_errors or spec.interval_names):
        refitting = [
            TESTS[test]
            for test in ("omnibus", "jackknife", "permutation", "studentized")
            if test in runs and {"r2", "r2_adjusted"} & set(runs[test].kinds)
        ]
        exception = f", but refitted for {in_words(refitting)}" if refitting else ""
        yield f"R² was resampled with the sample's construct correlations held fixed{exception}."


def _whole_models(spec: Spec, model: Model, runs: Runs) -> Iterator[str]:
    if "micom" in runs:
        confirmed = (
            "; a rejection in step 2 counted only if a jackknife test of the weights confirmed it after Holm's"
            " adjustment over all constructs and pairs"
        ) + (f", and if c was below {spec.micom.margin:g}" if spec.micom.margin < 1 else "")
        yield (
            "Measurement invariance was tested by MICOM (Henseler, Ringle and Sarstedt 2016)"
            f"{confirmed if spec.micom.confirm else ''}."
        )
    if "distance" in runs:
        saturated = ", with the saturated structural model" if spec.distance.saturated else ""
        yield (
            "The groups' models were compared by the geodesic and squared Euclidean distance tests (Klesel et al."
            f" 2019){saturated}{', on the model of the second stage' if model.lower_order else ''}."
        )
        if model.interactions or model.controls:
            yield "These tests leave out products and controls."


def _single_parameters(spec: Spec, runs: Runs, findings: Findings, *, paired: bool) -> Iterator[str]:
    sources = _SOURCES | ({"jackknife": "a t test with the jackknife variance of the difference"} if paired else {})
    by_kinds: dict[tuple[str, ...], list[str]] = {}
    for run in (run for run in runs.values() if run.test in _SOURCES):
        by_kinds.setdefault(run.kinds, []).append(f"{TESTS[run.test]} ({sources[run.test]})")
    for kinds, tests in by_kinds.items():
        names = ("path coefficients" if kind == "path" else KIND_NAMES[kind] for kind in kinds)
        yield f"Differences in {in_words(names)} were tested two-sided by {in_words(tests)}."
    if "jackknife" in runs and spec.equivalence:
        yield (
            f"Equivalence within ±{spec.equivalence:g} was tested by two one-sided tests (Schuirmann 1987), without"
            " adjustment."
        )
    if "henseler" in runs and not spec.henseler.center:
        yield "PLS-MGA used uncentred draws."
    elif "henseler" in runs and any(
        estimate.kind in runs["henseler"].kinds
        for caveat in (*findings.warnings, *findings.notes)
        if isinstance(caveat, HeavyTails)
        for estimate in caveat.estimates
    ):
        yield "PLS-MGA centred heavy-tailed draws on their median."
    if "confidence_set" in runs:
        yield f"The confidence set approach used {INTERVALS[str(spec.confidence_set_interval)]} intervals."
    if spec.model.sign == "individual" and "jackknife" in runs:
        yield "The jackknife test used no sign changes."


def _sensitivity(analysis: Analysis, runs: Runs) -> Iterator[str]:
    study, names = analysis.plan.study, distinct(analysis.tables.get("sensitivity", []), "variant")
    if not names or "jackknife" not in runs:
        return
    centred = ", centred on the mean of both groups" if study.model.interactions else ""
    variants = {
        "equal_weights": "with equal weights",
        "reliability": "with equally weighted scores corrected for their Cronbach's alpha",
        "scale": f"with {'those' if ('reliability',) in names else 'the'} scores in the answers' own units{centred}",
        "careful_responses": "without straight-liners and duplicate rows",
        "missing_values": "with imputed values" if study.spec.data.missing == "listwise" else "with listwise deletion",
    }
    yield (
        "As sensitivity checks, the jackknife test of the structural effects was repeated"
        f" {in_words(variants[name] for (name,) in names)}. A difference counted as robust if it was significant in the"
        " same direction in each."
    )


def _permutations(plan: Plan, runs: Runs) -> Iterator[str]:
    spec = plan.study.spec
    if permuting := {name for name in runs if plan.tests[name].per_pair or plan.tests[name].overall or name == "otg"}:
        rows = ""
        if spec.permutation.standardize and permuting - {"micom", "otg"}:
            rows = ", of rows standardized within groups" + (" (raw rows for MICOM)" if "micom" in permuting else "")
        yield f"Permutation tests used {spec.permutation.samples:,} permutations{rows}."


def _adjustments(spec: Spec, runs: Runs, pairs: int) -> Iterator[str]:
    families: dict[tuple[str, str], list[str]] = {}
    for run in runs.values():
        if run.adjustment is not None:
            scope = " over all comparisons of each test"
            if run.adjustment == "none":
                scope = ""
            elif run.test in ("micom", "distance"):
                scope = " over the pairs of groups"
            elif run.adjustment == "maxt" and run.test != "omnibus" and pairs > 1:
                scope = " within each pair of groups, and multiplied by the number of pairs"
            families.setdefault((run.adjustment, scope), []).append(TESTS[run.test])
    for (adjustment, scope), tests in families.items():
        yield (
            f"The p-values of {in_words(tests)} were"
            f" {ADJUSTMENTS[adjustment]}{scope}{_ADJUSTMENT_SOURCES.get(adjustment, '')}."
        )
