from plsmga.analyses.group_tests.requirements import MODEL_ARRANGEMENTS, PERMUTATIONS, jackknives
from plsmga.analyses.interface import Analysis, GroupTest
from plsmga.analyses.invariance import compute, findings, tables, words
from plsmga.analyses.invariance.rows import InvarianceRow
from plsmga.analyses.invariance.statistics import MicomStatistics

MICOM = GroupTest(
    name="micom",
    title="MICOM",
    row=InvarianceRow,
    compute=compute.invariance_rows,
    requires=(PERMUTATIONS, MODEL_ARRANGEMENTS),
    jobs=lambda study: jackknives(study) if study.spec.micom.confirm else [],
    per_pair=lambda study: MicomStatistics(),
    panels=words.panels,
)
INVARIANCE = Analysis(
    chapter="invariance",
    tests=(MICOM,),
    caveats_before_resampling=findings.unlike_cluster_sizes,
    caveats=findings.unconfirmed_rejections,
    page=tables.page,
    sections=tables.sections,
    paper=tables.paper,
    methods=words.methods,
    references=words.REFERENCES,
)
