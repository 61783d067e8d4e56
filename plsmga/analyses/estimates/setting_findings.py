"""The settings of a spec that make estimates, standard errors or intervals mislead."""

from collections.abc import Iterator

from plsmga.analyses.interface import Plan
from plsmga.document.caveat import Caveat, Seriousness
from plsmga.errors import listing
from plsmga.tables import Names

_RISKS = {
    "model.sign": "model.sign: individual gives every resampled estimate its original's sign. That shrinks standard"
    " errors, and no percentile interval of a path can then include zero. Prefer construct.",
    "bootstrap.r2": "bootstrap.r2: fixed_correlations ignores how the correlations vary, so the standard errors and"
    " intervals of R² are far too small. Prefer refit.",
    "bootstrap.shi": "bootstrap.shi: published moves an interval with the bias instead of against it, and covers"
    " biased estimates such as R² poorly. Prefer calibrated.",
}


class HighAlpha(Caveat, seriousness=Seriousness.ESTIMATES_MISLEAD, affects_all_results=True):
    alpha: float

    def message(self) -> str:
        return (
            f"alpha is {self.alpha:g}, so most tests reject by chance. It is the significance level: for"
            f" {100 * self.alpha:g}% intervals, set alpha: {1 - self.alpha:.6g}."
        )


class RiskySetting(Caveat, seriousness=Seriousness.A_TEST_MISLEADS):
    key: str

    def message(self) -> str:
        return _RISKS[self.key]


class UncheckedRatios(Caveat, seriousness=Seriousness.SOME_RESULTS_MISLEAD):
    effects: Names

    def message(self) -> str:
        return (
            f"The standard error of a ratio ({listing(self.effects)}) means little if its divisor can be near 0, and"
            " without a bootstrap that is not checked. Set bootstrap.samples before you rely on its tests."
        )


def setting_caveats(plan: Plan) -> Iterator[Caveat]:
    spec = plan.study.spec
    if spec.alpha > 0.5:
        yield HighAlpha(spec.alpha)
    resampled = spec.has_standard_errors or spec.interval_names
    risky = {
        "model.sign": resampled and spec.model.sign == "individual",
        "bootstrap.r2": resampled and spec.bootstrap.r2 == "fixed_correlations",
        "bootstrap.shi": "shi" in spec.interval_names and spec.bootstrap.shi == "published",
    }
    yield from (RiskySetting(key) for key, applies in risky.items() if applies)
    uses_errors = resampled or "jackknife" in plan.tests
    if uses_errors and not spec.bootstrap.samples and (ratios := plan.study.parameters.ratios):
        yield UncheckedRatios(ratios)
