from functools import partial

from plsmga.analyses.differences.tables import lead_page
from plsmga.analyses.group_tests.doubts import sources_of_doubt
from plsmga.analyses.group_tests.requirements import (
    BOOTSTRAP_SAMPLES,
    INDEPENDENT_GROUPS,
    INTERVAL,
    PARAMETER_ARRANGEMENTS,
    PARAMETERS,
    PATHS,
    PERMUTATIONS,
    PLAIN_ROWS,
    STANDARD_ERRORS,
    jackknives,
)
from plsmga.analyses.interface import Analysis, GroupTest
from plsmga.analyses.published_tests import caveats, compute, words
from plsmga.analyses.published_tests.rows import ComparisonRow
from plsmga.analyses.published_tests.studentized import DifferencesAndVariances
from plsmga.resampling.permutations import Differences

_TESTS = (
    GroupTest(
        name="permutation",
        title="the permutation test",
        row=ComparisonRow,
        compute=partial(compute.rows_of_test, "permutation", compute.permutation),
        requires=(PERMUTATIONS, PARAMETER_ARRANGEMENTS, PARAMETERS),
        per_pair=lambda study: Differences(study.compared),
        source=lambda study: "Chin and Dibbern 2010",
        panels=partial(words.panels, test="permutation"),
    ),
    GroupTest(
        name="studentized",
        title="the studentized permutation test",
        row=ComparisonRow,
        compute=partial(compute.rows_of_test, "studentized", compute.studentized),
        requires=(INDEPENDENT_GROUPS, PERMUTATIONS, PARAMETER_ARRANGEMENTS, PARAMETERS),
        jobs=jackknives,
        per_pair=lambda study: DifferencesAndVariances(study.compared),
        source=lambda study: "delete-one jackknife variances in the sample, 20-fold ones in the permutations",
        panels=partial(words.panels, test="studentized"),
    ),
    GroupTest(
        name="parametric",
        title="the parametric t test",
        row=ComparisonRow,
        compute=partial(compute.rows_of_test, "parametric", compute.parametric),
        requires=(INDEPENDENT_GROUPS, PLAIN_ROWS, STANDARD_ERRORS, PARAMETERS),
        source=lambda study: "Keil et al. 2000",
    ),
    GroupTest(
        name="welch",
        title="the Welch-Satterthwaite t test",
        row=ComparisonRow,
        compute=partial(compute.rows_of_test, "welch", compute.welch),
        requires=(INDEPENDENT_GROUPS, STANDARD_ERRORS, PARAMETERS),
        source=lambda study: "Sarstedt, Henseler and Ringle 2011",
    ),
    GroupTest(
        name="henseler",
        title="PLS-MGA",
        row=ComparisonRow,
        compute=partial(compute.rows_of_test, "henseler", compute.henseler),
        requires=(INDEPENDENT_GROUPS, BOOTSTRAP_SAMPLES, PARAMETERS),
        source=lambda study: "Henseler 2007",
    ),
    GroupTest(
        name="confidence_set",
        title="the confidence set approach",
        row=ComparisonRow,
        compute=compute.confidence_set_rows,
        requires=(INDEPENDENT_GROUPS, PLAIN_ROWS, INTERVAL, PARAMETERS),
        holds_level=False,
        source=lambda study: "Sarstedt, Henseler and Ringle 2011",
    ),
    GroupTest(
        name="moderation",
        title="the moderation approach",
        row=ComparisonRow,
        compute=compute.moderation_rows,
        requires=(INDEPENDENT_GROUPS, BOOTSTRAP_SAMPLES, PATHS),
        jobs=compute.moderation_jobs,
        source=lambda study: "Henseler 2007",
    ),
)
PUBLISHED_TESTS = Analysis(
    chapter="single effects",
    tests=_TESTS,
    caveats=lambda run: caveats.narrow_bootstrap_results(run.shown, run.once(sources_of_doubt)),
    page=partial(lead_page, table=ComparisonRow),
    sections=words.sections,
    paper=words.paper,
    methods=words.methods,
    references=words.REFERENCES,
)
