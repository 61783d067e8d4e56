"""The jackknife test in the methods paragraph, and its entry for the registry."""

from collections.abc import Iterator
from functools import partial

from plsmga.analyses import sizes
from plsmga.analyses.differences import compute, findings, tables
from plsmga.analyses.differences.compute import DifferenceRow
from plsmga.analyses.group_tests.doubts import sources_of_doubt
from plsmga.analyses.group_tests.methods import tests_run
from plsmga.analyses.group_tests.requirements import PARAMETERS, jackknives
from plsmga.analyses.interface import Analysis, GroupTest, Run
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


JACKKNIFE_TEST = GroupTest(
    name="jackknife",
    title="the jackknife test",
    row=DifferenceRow,
    compute=compute.difference_rows,
    requires=(PARAMETERS,),
    size=sizes.of_pairwise_test(findings_bytes=5200),
    jobs=jackknives,
    source=source,
)
DIFFERENCES = Analysis(
    chapter="single effects",
    tests=(JACKKNIFE_TEST,),
    caveats_before_resampling=findings.unused_margin,
    caveats=lambda run: findings.narrow_jackknife_results(run.shown, run.once(sources_of_doubt)),
    page=partial(tables.lead_page, table=DifferenceRow),
    sections=tables.sections,
    paper=partial(tables.lead_paper, table=DifferenceRow),
    figures="plsmga.analyses.differences.figures",
    methods=methods,
    references=REFERENCES,
)
