"""The estimation in words and tables, and its entry for the registry."""

from collections.abc import Iterator
from math import ceil

from plsmga.analyses import sizes
from plsmga.analyses.estimates import compute, draw_findings, fit_findings
from plsmga.analyses.estimates.compute import EstimateRow, IntervalRow
from plsmga.analyses.interface import Analysis, Plan, Run, Size, Table
from plsmga.document.section import Section, side_by_side
from plsmga.document.text import confidence, in_words, number, p_value
from plsmga.document.words import INTERVALS, KIND_TITLES, with_levels_in_sd
from plsmga.spec.schema import Spec
from plsmga.study.study import Study

REFERENCES = {
    "Efron 1987": "Efron, B. (1987). Better bootstrap confidence intervals. *Journal of the American Statistical"
    " Association, 82*(397), 171–185.",
    "Shi 1992": "Shi, S. G. (1992). Accurate and efficient double-bootstrap confidence limit method. *Computational"
    " Statistics & Data Analysis, 13*(1), 21–32.",
    "Streukens and Leroi-Werelds 2016": "Streukens, S., & Leroi-Werelds, S. (2016). Bootstrapping and PLS-SEM: A"
    " step-by-step guide to get more out of your bootstrap results. *European Management Journal, 34*(6), 618–632.",
}
_SIGNS = {
    "none": "No sign changes were applied.",
    "construct": "Construct-level sign changes were applied.",
    "individual": "Individual sign changes were applied.",
}


def estimates_section(run: Run, kind: str, rows: list[EstimateRow], note: str = "") -> Section:
    columns = ["est.", "t", "p"] if any(row.se is not None for row in run.tables[EstimateRow]) else ["est."]
    labels = ((with_levels_in_sd(kind, row.parameter),) for row in rows)
    cells = ([number(row.estimate), number(row.t, 2), p_value(row.p)] for row in rows)
    entries = zip(labels, (row.group for row in rows), cells, strict=True)
    return side_by_side(KIND_TITLES[kind], run.study.reported_names, columns, entries, note, kind)


def methods(run: Run) -> Iterator[str]:
    study = run.study
    yield from _bootstrap(study.spec)
    if study.spec.bootstrap.r2 == "fixed_correlations" and (
        study.spec.has_standard_errors or study.spec.interval_names
    ):
        yield _fixed_correlations(run.plan)
    yield _SIGNS[study.estimator.sign]
    aligned = [f"{construct} in group {name}" for construct, groups in study.flipped.items() for name in groups]
    if aligned and study.estimator.sign == "construct":
        yield f"They reversed {in_words(aligned)}."
    if study.pooled:
        yield f"The model was also estimated on all {study.pooled.n:,} rows together, which entered no comparison."
    if worst := max((draws.failed_share for draws in run.resamples.draws.values()), default=0):
        share = f"{ceil(1000 * worst) / 10:g}%"
        yield f"Resamples that could not be estimated were dropped (at most {share} of any procedure's)."


def _fixed_correlations(plan: Plan) -> str:
    refitting_tests = ("omnibus", "jackknife", "permutation", "studentized")
    refitting = [plan.tests[name].title for name in refitting_tests if name in plan.tests]
    is_compared = {"r2", "r2_adjusted"} & set(plan.study.spec.compared_kinds)
    exception = f", but refitted for {in_words(refitting)}" if refitting and is_compared else ""
    return f"R² was resampled with the sample's construct correlations held fixed{exception}."


def _bootstrap(spec: Spec) -> Iterator[str]:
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


def _estimate_count(study: Study) -> int:
    return len(study.reported_groups) * len(study.parameters)


_INTERVALS_SIZE = Size(
    lambda study: _estimate_count(study) * len(study.spec.interval_names),
    f"List fewer methods under bootstrap.intervals. {sizes.FEWER_GROUPS}",
)
ESTIMATES = Analysis(
    chapter="estimation",
    tables=(
        Table(EstimateRow, compute.estimate_rows, size=Size(_estimate_count, sizes.FEWER_GROUPS)),
        Table(IntervalRow, compute.interval_rows, lambda plan: plan.study.spec.interval_names, size=_INTERVALS_SIZE),
    ),
    jobs=compute.jobs,
    caveats_before_resampling=lambda plan, dataset: fit_findings.fit_caveats(plan),
    caveats=draw_findings.draw_caveats,
    figures="plsmga.analyses.estimates.figures",
    methods=methods,
    references=REFERENCES,
)
