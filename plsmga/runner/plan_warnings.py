"""Warnings, in plain words, that follow from the fits and the spec before any resampling."""

from collections.abc import Iterator

import numpy as np

from plsmga import limits
from plsmga.arrays import TIE, Flags, Floats
from plsmga.errors import listing
from plsmga.runner.plan import Plan
from plsmga.runner.study import Study

SIGN_REMEDY = "List reverse-keyed items in data.reverse, or set model.sign: construct."


def plan_warnings(plan: Plan) -> list[str]:
    study = plan.study
    return [*_mirrored_groups(study), *_opposed_items(study), *_inadmissible(study), *plan.warnings, *_options(plan)]


def _mirrored_groups(study: Study) -> Iterator[str]:
    for j, construct in enumerate(study.model.constructs):
        groups = listing(name for name, flags in study.mirrored.items() if flags[j])
        if groups and study.estimator.sign != "construct":
            yield (
                f"{construct} is mirrored in group {groups}: its loadings point against those in all rows"
                " together, so its paths have the opposite sign there. Comparisons that this spoils are"
                f" marked as mirrored; do not report them. {SIGN_REMEDY}"
            )


def _opposed_items(study: Study) -> Iterator[str]:
    """Items that correlate negatively with the rest of their block, which only Mode B allows for."""
    model = study.model
    matrices = {sample.name: (study.correlations[sample.name][..., 0], sample.n) for sample in study.samples}
    for j in model.multi_item("A", "sum"):
        block, names = model.blocks[j], np.array(model.indicators[model.blocks[j]])
        leading = (np.linalg.eigh(s[block, block])[1][:, -1] for s, _ in matrices.values())
        for split in dict.fromkeys(tuple(vector * vector[0] < 0) for vector in leading):
            side = np.array(split) if 2 * sum(split) <= len(split) else ~np.array(split)
            if not side.any():
                continue
            z = {name: _correlation_of_sums(s[block, block], side) * np.sqrt(n) for name, (s, n) in matrices.items()}
            if against := [name for name in z if z[name] < -3]:
                remedy = "List those that are worded against the construct in data.reverse, unless they are recoded."
                if along := [name for name in z if z[name] > 3]:
                    remedy = f"In group {listing(along)} it is positive, so the groups' items may be coded differently."
                yield (
                    f"In {model.constructs[j]}, the correlation of {listing(names[side])} with {listing(names[~side])}"
                    f" is negative in group {listing(against)}. Reverse-keyed items spoil the reliability, and can turn"
                    f" the sign of the construct's paths. {remedy}"
                )


def _correlation_of_sums(s: Floats, side: Flags) -> float:
    """Of the items on one side with those on the other."""
    first, second = side.astype(float), 1.0 - side
    return float(first @ s @ second / np.sqrt(max((first @ s @ first) * (second @ s @ second), TIE)))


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
    if spec.alpha > 0.5:
        yield (
            f"alpha is {spec.alpha:g}, so most tests reject by chance. It is the significance level: for"
            f" {100 * spec.alpha:g}% intervals, set alpha: {1 - spec.alpha:.6g}."
        )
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
            f" small group is also noisier, some tests ({listing(pooling)}) can give too many false alarms;"
            " add studentized to tests."
        )
    if large_blocks := [j for j in study.model.multi_item("A") if study.model.sizes[j] > limits.REVELLE_INDICATORS]:
        names = listing(study.model.constructs[j] for j in large_blocks)
        yield f"Revelle's beta is left empty for {names}: the limit is {limits.REVELLE_INDICATORS} indicators."
