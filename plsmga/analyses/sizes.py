"""The sizes of the tables that several analyses have alike."""

from math import comb

from plsmga.analyses.interface import Size
from plsmga.study.study import Study

FEWER_GROUPS = "Analyse fewer groups (data.groups), or a smaller model."
FEWER_COMPARISONS = (
    "Compare fewer groups (data.groups), as their pairs grow with the square of their number, or list less under"
    " compare or tests."
)


def pair_count(study: Study) -> int:
    return comb(len(study.groups), 2)


def of_pairwise_test(findings_bytes: int = 4000) -> Size:
    """A row for each pair of groups and compared parameter. The bytes are measured, and mostly those of run.json."""
    return Size(lambda study: pair_count(study) * len(study.compared), FEWER_COMPARISONS, findings_bytes=findings_bytes)
