from functools import partial

from plsmga.analyses.group_tests.requirements import (
    BOOTSTRAP_SAMPLES,
    INDEPENDENT_GROUPS,
    OMNIBUS_ARRANGEMENTS,
    PARAMETERS,
    PERMUTATIONS,
    PLAIN_ROWS,
    THREE_GROUPS,
)
from plsmga.analyses.interface import Analysis, GroupTest
from plsmga.analyses.omnibus import compute, words
from plsmga.analyses.omnibus.rows import OmnibusRow

OMNIBUS_TEST = GroupTest(
    name="omnibus",
    title="the omnibus test",
    row=OmnibusRow,
    compute=partial(compute.omnibus_rows, test="omnibus"),
    requires=(THREE_GROUPS, PERMUTATIONS, OMNIBUS_ARRANGEMENTS, PARAMETERS),
    overall=lambda study: compute.BetweenGroups(study.compared),
    source=lambda study: "permuting each parameter's variance between all groups",
    panels=words.panels,
)
OTG = GroupTest(
    name="otg",
    title="the OTG",
    row=OmnibusRow,
    compute=partial(compute.omnibus_rows, test="otg"),
    requires=(INDEPENDENT_GROUPS, PLAIN_ROWS, BOOTSTRAP_SAMPLES, PERMUTATIONS, PARAMETERS),
    jobs=compute.otg_jobs,
    holds_level=False,
    source=lambda study: "Sarstedt, Henseler and Ringle 2011",
)
OMNIBUS = Analysis(
    chapter="single effects", tests=(OMNIBUS_TEST, OTG), page=words.page, sections=words.sections, paper=words.paper
)
