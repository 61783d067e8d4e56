"""The rows of mediation.csv."""

from collections.abc import Iterator
from dataclasses import field
from typing import Literal, NamedTuple

import numpy as np

from plsmga.arrays import Ints
from plsmga.inference.intervals import Distribution, percentile
from plsmga.pls.formulas import Parameter
from plsmga.resampling.groups import FittedGroup
from plsmga.study.resamples import in_slices
from plsmga.study.resampling_results import ResamplingResults
from plsmga.study.study import Study
from plsmga.tables import NOT_A_COLUMN, Names, Row, result_table

MediationType = Literal["complementary", "competitive", "indirect_only", "direct_only", "none"]


class Limits(NamedTuple):
    lower: float
    upper: float
    at_edge: bool = False  # a limit is the most extreme draw

    @property
    def sign(self) -> int:
        """0 if the interval includes 0."""
        return 1 if self.lower > 0 else -1 if self.upper < 0 else 0


@result_table("mediation", since="0.3.0")
class MediationRow(Row):
    group: str
    parameter: str  # a specific indirect effect
    indirect: float
    direct: float | None  # the path between its ends, if the model has it
    type: MediationType | None
    constructs: Names = field(metadata=NOT_A_COLUMN)  # along the indirect path
    indirect_limits: Limits | None = field(metadata=NOT_A_COLUMN)
    direct_limits: Limits | None = field(metadata=NOT_A_COLUMN)


def obstacle(study: Study) -> str | None:
    """Why the types cannot be found, if they cannot."""
    if not len(study.parameters.rows_of("specific_indirect")):
        return "the model has no indirect effect"
    if not study.spec.bootstrap.samples:
        return "it needs a bootstrap, and bootstrap.samples is 0"
    if study.estimator.sign == "individual":
        return "with model.sign: individual, no percentile interval can include 0; use construct"
    return None


def mediation_type(indirect: Limits, direct: Limits) -> MediationType:
    """The decision tree of Zhao, Lynch and Chen (2010)."""
    if not indirect.sign:
        return "direct_only" if direct.sign else "none"
    if not direct.sign:
        return "indirect_only"
    return "complementary" if indirect.sign == direct.sign else "competitive"


def mediation_rows(resamples: ResamplingResults) -> list[MediationRow]:
    return [row for group in resamples.study.reported_groups for row in _rows_of(resamples, group)]


def _rows_of(resamples: ResamplingResults, group: FittedGroup) -> Iterator[MediationRow]:
    parameters = resamples.study.parameters
    limits = _percentile_limits(resamples, group, parameters.rows_of("path", "specific_indirect"))
    for k in parameters.rows_of("specific_indirect").tolist():
        names = parameters.all[k].names
        path = parameters.row.get(Parameter("path", (names[0], names[-1])))
        estimates = float(group.estimates[k]), None if path is None else float(group.estimates[path])
        indirect, direct = limits.get(k), None if path is None else limits.get(path)
        kind = mediation_type(indirect, direct) if indirect and direct else None
        yield MediationRow(group.name, parameters.all[k].label, *estimates, kind, names, indirect, direct)


def _percentile_limits(resamples: ResamplingResults, group: FittedGroup, rows: Ints) -> dict[int, Limits]:
    """By the parameter's row. They are computed here, as the spec need not list this interval."""
    limits, spec = dict[int, Limits](), resamples.study.spec
    for part in in_slices(rows, spec.bootstrap.samples) if resamples.usable("bootstrap", group) else ():
        draws = resamples.replicates("bootstrap", group, part)
        interval = percentile(Distribution(group.estimates[part], draws, draws.std(axis=1)), spec.alpha)
        for row, ends, at_edge in zip(part.tolist(), interval.limits.tolist(), interval.at_edge.tolist(), strict=True):
            if np.isfinite(ends).all():
                limits[row] = Limits(ends[0], ends[1], at_edge)
    return limits
