"""Warnings, in plain words, that follow from the fits and the spec before any resampling."""

from collections.abc import Iterator

import numpy as np

from plsmga import limits
from plsmga.arrays import TIE
from plsmga.errors import listing
from plsmga.runner.plan import Plan
from plsmga.runner.study import Study

SIGN_REMEDY = "List reverse-keyed items in data.reverse, or set model.sign: construct."


def plan_warnings(plan: Plan) -> list[str]:
    return [*_mirrored_groups(plan.study), *_inadmissible(plan.study), *plan.warnings, *_options(plan)]


def _mirrored_groups(study: Study) -> Iterator[str]:
    for j, construct in enumerate(study.model.constructs):
        groups = listing(name for name, flags in study.mirrored.items() if flags[j])
        if groups and study.estimator.sign != "construct":
            yield (
                f"{construct} is mirrored in group {groups}: its loadings point against those in all rows"
                " together, so its paths have the opposite sign there. Comparisons that this spoils are"
                f" marked as mirrored; do not report them. {SIGN_REMEDY}"
            )


def _inadmissible(study: Study) -> Iterator[str]:
    model = study.model
    for sample in study.samples:
        faults = [
            f"the loading of {model.indicators[k]} is {sample.fit.loadings[k, 0]:.3f}"
            for k in np.flatnonzero(np.abs(sample.fit.loadings[:, 0]) > 1 + TIE)
        ]
        if model.consistent and np.linalg.eigvalsh(sample.fit.correlations[..., 0])[0] < -TIE:
            faults.append("the corrected construct correlations are not those of any real variables")
        if faults:
            yield (
                f"In group {sample.name}, PLSc's solution is inadmissible: {listing(faults)}. A loading or"
                " correlation above 1 is reported as computed; it suggests that a common factor does not fit."
            )


def _options(plan: Plan) -> Iterator[str]:
    study, spec = plan.study, plan.study.spec
    resampled = spec.bootstrap.samples or spec.standard_errors == "jackknife"
    if resampled and spec.model.sign == "individual":
        yield (
            "model.sign: individual gives every resampled estimate its original's sign. That shrinks standard"
            " errors, and no percentile interval of a path can then include zero. Prefer construct."
        )
    if resampled and spec.bootstrap.r2 == "fixed_correlations":
        yield (
            "bootstrap.r2: fixed_correlations ignores how the correlations vary, so the intervals of R² are far"
            " too short. Prefer refit."
        )
    if "shi" in spec.interval_names and spec.bootstrap.shi == "published":
        yield (
            "bootstrap.shi: published moves an interval with the bias instead of against it, and covers biased"
            " estimates such as R² poorly. Prefer calibrated."
        )
    small, *_, large = sorted(study.samples * 2, key=lambda sample: sample.n)
    pooling = [name for name in ("permutation", "parametric", "omnibus") if name in plan.tests]
    if large.n > 2 * small.n and pooling and "studentized" not in plan.tests:
        yield (
            f"Group {large.name} ({large.n:,} rows) is over twice the size of group {small.name} ({small.n:,}). If the"
            f" small group is also noisier, {listing(pooling)} can give too many false alarms;"
            " add studentized to tests."
        )
    if large_blocks := [j for j in study.model.multi_item("A") if study.model.sizes[j] > limits.REVELLE_INDICATORS]:
        names = listing(study.model.constructs[j] for j in large_blocks)
        yield f"Revelle's beta is left empty for {names}: the limit is {limits.REVELLE_INDICATORS} indicators."
