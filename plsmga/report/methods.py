"""A methods paragraph with all that Streukens and Leroi-Werelds' Table 3 asks to be reported."""

from collections.abc import Iterator

import plsmga
from plsmga.report.text import in_words
from plsmga.report.words import ADJUSTMENTS, KIND_TITLES
from plsmga.resampling.cross_validation import CrossValidation
from plsmga.runner.plan import Plan
from plsmga.tables import Tables

_INTERVALS = {
    "normal": "standard normal",
    "basic": "basic",
    "percentile": "percentile",
    "bc": "bias-corrected",
    "bca": "bias-corrected accelerated (BCa)",
    "shi": "Shi's double-bootstrap",
}
_SIGNS = {
    "none": "No sign changes were applied.",
    "construct": "Construct-level sign changes were applied.",
    "individual": "Individual sign changes were applied.",
}
_KINDS = {"path": "path coefficients", "r2": "R²", "r2_adjusted": "adjusted R²"}
_MISSING = {
    "listwise": "rows with missing values were deleted listwise",
    "mean": "missing values were replaced by each group's mean",
    "error": "no values were missing",
}


def methods_paragraph(plan: Plan, tables: Tables) -> str:
    spec = plan.study.spec
    sentences = [*_estimation(plan), *_bootstrap(plan), _signs(plan), *_comparison(plan), *_prediction(plan)]
    if worst := max((1 - row["used"] / row["requested"] for row in tables.get("resamples", [])), default=0):
        share = f"{worst:.1%}" if worst >= 0.001 else "0.1%"
        sentences.append(f"Resamples that could not be estimated were dropped (at most {share} of any procedure's).")
    return " ".join([*sentences, f"The significance level was {spec.alpha:g}, and the random seed {spec.seed}."])


def _estimation(plan: Plan) -> Iterator[str]:
    study, model = plan.study, plan.study.model
    modes = [
        f"{words} for {in_words((model.constructs[j] for j in members), 100)}"
        for mode, words in (("A", "Mode A"), ("B", "Mode B"), ("sum", "equal weights"))
        if (members := model.multi_item(mode))
    ]
    method = "consistent PLS (PLSc)" if model.consistent else "PLS path modeling"
    settings = "; ".join([f"{model.scheme} weighting scheme", *modes, f"stop criterion {model.tolerance:g}"])
    yield f"The model was estimated by {method} with plsmga {plsmga.__version__} ({settings})."
    sizes = in_words((f"{sample.name} (n = {sample.n:,})" for sample in study.samples), 100)
    who = f"The groups were {sizes}" if len(study.samples) > 1 else f"The sample had n = {study.samples[0].n:,}"
    yield f"{who}; {_MISSING[study.spec.data.missing]}."


def _signs(plan: Plan) -> str:
    study = plan.study
    turned = [
        f"{study.model.constructs[j]} in group {name}"
        for name, flags in study.mirrored.items()
        for j in flags.nonzero()[0]
    ]
    sentence = _SIGNS[study.estimator.sign]
    return (
        f"{sentence} They reversed {in_words(turned)}." if turned and study.estimator.sign == "construct" else sentence
    )


def _prediction(plan: Plan) -> Iterator[str]:
    designs = dict.fromkeys(
        "leave-one-out" if job.folds == job.n else f"{job.folds} folds" + f", {job.count} repetitions" * (job.count > 1)
        for job in plan.jobs
        if isinstance(job, CrossValidation)
    )
    if designs:
        yield f"Prediction was assessed by PLSpredict ({' or, in smaller groups, '.join(sorted(designs))})."
    on_scores = ["PLSpredict"] * bool(designs) + ["the moderation approach"] * ("moderation" in plan.tests)
    if on_scores and plan.study.model.consistent:
        yield f"Composite scores, without PLSc's correction, were used for {in_words(on_scores)}."


def _bootstrap(plan: Plan) -> Iterator[str]:
    spec, options = plan.study.spec, plan.study.spec.bootstrap
    if options.samples:
        yield f"We drew {options.samples:,} nonparametric bootstrap samples per group, each of its group's size."
    if options.samples or spec.standard_errors == "jackknife":
        yield f"Estimates were tested against zero by two-sided t tests with {spec.standard_errors} standard errors."
    if spec.interval_names:
        details = {
            "bca": f" with {options.acceleration} acceleration",
            "shi": f" ({options.shi} form, {options.inner_samples:,} second-level samples each)",
        }
        names = [f"{_INTERVALS[name]} intervals{details.get(name, '')}" for name in spec.interval_names]
        yield f"At the {100 * (1 - spec.alpha):g}% level we computed {in_words(names)}."
    if options.samples and options.r2 == "fixed_correlations":
        yield "R² was resampled with the sample's construct correlations held fixed."


def _comparison(plan: Plan) -> Iterator[str]:
    study, spec = plan.study, plan.study.spec
    whole = [test.citation for test in plan.tests.values() if test.table in ("invariance", "distances")]
    single = [test.citation for test in plan.tests.values() if test.citation not in whole]
    if whole:
        yield f"The groups' models were compared by {in_words(whole)}."
    if single:
        kinds = dict.fromkeys(
            _KINDS.get(kind, KIND_TITLES[kind].lower()) for kind in study.names(study.compared)["kind"]
        )
        yield f"Differences in {in_words(kinds)} were tested two-sided by {in_words(single)}."
    if "henseler" in plan.tests and not spec.henseler.center:
        yield "PLS-MGA used uncentred draws."
    if "confidence_set" in plan.tests:
        yield f"The confidence set approach used {_INTERVALS[str(spec.confidence_set_interval)]} intervals."
    if "distance" in plan.tests and spec.distance.saturated:
        yield "Distances used the saturated structural model."
    if permuting := {name for name, test in plan.tests.items() if test.per_pair or test.overall or name == "otg"}:
        standardized = spec.permutation.standardize and permuting - {"micom", "otg"}
        rows = ", of rows standardized within groups" + " (raw rows for MICOM)" * ("micom" in permuting)
        yield f"Permutation tests used {spec.permutation.samples:,} permutations{rows if standardized else ''}."
    if plan.tests.keys() - {"confidence_set"}:
        yield f"Each test's p-values were {ADJUSTMENTS[spec.adjust]}."
