from plsmga.analyses.distances import compute, words
from plsmga.analyses.distances.rows import DistanceRow
from plsmga.analyses.group_tests.requirements import MODEL_ARRANGEMENTS, PERMUTATIONS
from plsmga.analyses.interface import Analysis, GroupTest

DISTANCE_TESTS = GroupTest(
    name="distance",
    title="the distance tests",
    row=DistanceRow,
    compute=compute.distance_rows,
    requires=(PERMUTATIONS, MODEL_ARRANGEMENTS),
    per_pair=lambda study: compute.Distances(study.spec.distance.saturated),
    overall=lambda study: compute.Distances(study.spec.distance.saturated),
    panels=words.panels,
)
DISTANCES = Analysis(
    chapter="whole models",
    tests=(DISTANCE_TESTS,),
    page=words.page,
    sections=words.sections,
    paper=words.paper,
    methods=words.methods,
    references=words.REFERENCES,
)
