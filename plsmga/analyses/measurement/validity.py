"""HTMT and HTMT2 with their upper bootstrap limits, as `assess: [htmt]` asks."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from plsmga.arrays import Floats
from plsmga.pls.estimator import estimate
from plsmga.pls.htmt import MEASURES, htmt, htmt_pairs
from plsmga.pls.stages import with_scores
from plsmga.pls.status import Status, failure_codes
from plsmga.resampling.bootstrap import Bootstrap
from plsmga.resampling.job import Draws, Job, split
from plsmga.study.resampling_results import ResamplingResults
from plsmga.study.study import Study
from plsmga.tables import Row, finite, result_table

_LARGEST = np.finfo(float).max


@result_table("validity", since="0.2.0")
class ValidityRow(Row):
    group: str
    measure: str
    construct: str
    other: str
    value: float | None
    upper: float | None


def is_assessed(study: Study) -> bool:
    return "htmt" in study.spec.assess and bool(htmt_pairs(study.model))


def jobs(study: Study) -> Iterator[Job]:
    if is_assessed(study) and (samples := study.spec.bootstrap.samples):
        yield from (HtmtBootstrap(study.estimator, (g,), samples, study.spec.seed) for g in study.reported_groups)


@dataclass(frozen=True)
class HtmtBootstrap(Bootstrap):
    """HTMT and then HTMT2 in the group's own bootstrap samples. Only lower-order constructs need a fit for that."""

    procedure = "htmt"
    listed_at = (1, 1)
    stream_name = Bootstrap.procedure
    optional = True

    @property
    def fits_each(self) -> float:
        return bool(self.model.lower_order)

    @property
    def seconds_each(self) -> float:
        return self.seconds_per_fit(rows=self.n)

    @property
    def values_each(self) -> int:
        return len(MEASURES) * len(htmt_pairs(self.model))

    def run(self, replicates: range) -> dict[str, Draws]:
        model, batches = self.model.paths_only, []
        rows = self.groups[0].for_bootstrap(model)
        for batch in split(replicates, self.batch_size):
            moments = rows.resampled(self.counts(batch))
            s = moments.correlations
            constant = np.isnan(s.diagonal())
            status = np.where(constant.any(axis=1), Status.constant_indicator, Status.ok)
            codes = failure_codes(status, constant.argmax(axis=1))
            if model.lower_order:
                fits = estimate(model, [moments], len(batch))
                s, codes = with_scores(model, s, fits.weights, model.lower_order), fits.codes
            batches.append(Draws.of(htmt(model, s).reshape(-1, len(batch)), codes, self.no_flips(len(batch))))
        return {self.procedure: Draws.join(batches)}


def row_count(study: Study) -> int:
    return len(study.reported_groups) * len(MEASURES) * len(htmt_pairs(study.model))


def validity_rows(resamples: ResamplingResults) -> list[ValidityRow]:
    study, names, rows = resamples.study, resamples.study.model.constructs, []
    ratios = [(measure, i, j) for measure in MEASURES for i, j in htmt_pairs(study.model)]
    for group in study.reported_groups:
        values, draws = htmt(study.model, study.correlations[group.name]).ravel(), resamples.usable("htmt", group)
        for k, (measure, i, j) in enumerate(ratios):
            upper = _upper_limit(resamples, draws.values[k]) if draws else None
            rows.append(ValidityRow(group.name, measure, names[i], names[j], finite(values[k]), upper))
    return rows


def _upper_limit(resamples: ResamplingResults, ratios: Floats) -> float | None:
    """An infinite ratio counts as the largest, since dropping it would lower the limit. None for an infinite limit."""
    kept, level = resamples.finite_draws(np.minimum(ratios, _LARGEST)), 1 - resamples.study.spec.alpha
    if kept is None or np.quantile(kept, level, method="higher") == _LARGEST:
        return None
    return float(np.quantile(kept, level))
