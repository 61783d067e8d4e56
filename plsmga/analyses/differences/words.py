"""What the methods paragraph says of the jackknife test."""

from collections.abc import Iterator

from plsmga.analyses.group_tests.methods import tests_run
from plsmga.analyses.interface import Run
from plsmga.study.study import Study

REFERENCES = {
    "Schuirmann 1987": "Schuirmann, D. J. (1987). A comparison of the two one-sided tests procedure and the power"
    " approach for assessing the equivalence of average bioavailability. *Journal of Pharmacokinetics and"
    " Biopharmaceutics, 15*(6), 657–680.",
}


def source(study: Study) -> str:
    if study.shares_clusters:
        return "a t test with the jackknife variance of the difference"
    return "a t test with delete-one jackknife variances and Satterthwaite's degrees of freedom"


def methods(run: Run) -> Iterator[str]:
    spec, has_result = run.study.spec, "jackknife" in run.once(tests_run)
    if has_result and spec.equivalence:
        yield (
            f"Equivalence within ±{spec.equivalence:g} was tested by two one-sided tests (Schuirmann 1987), without"
            " adjustment."
        )
    if has_result and spec.model.sign == "individual":
        yield "The jackknife test used no sign changes."
