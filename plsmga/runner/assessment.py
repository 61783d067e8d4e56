"""What `assess` asks for: the model's fit with its bootstrap test, and HTMT with its upper limit."""

from collections.abc import Iterator

import numpy as np

from plsmga.arrays import Floats
from plsmga.inference.permutation import upper_p
from plsmga.pls import htmt, misfit
from plsmga.resampling.assessment import BollenStine, Validity
from plsmga.resampling.groups import FittedGroup
from plsmga.resampling.job import Job
from plsmga.runner.evidence import Evidence
from plsmga.runner.study import Study
from plsmga.tables import Row, cell, make_rows

_LARGEST = np.finfo(float).max


def assessment_jobs(study: Study) -> Iterator[Job]:
    spec = study.spec
    for sample in study.reported_groups if spec.bootstrap.samples else ():
        if "fit" in spec.assess:
            s = _of_items(study, sample)
            found = {
                name: misfit.bollen_stine_transform(study.model, sample.fit, s, saturated=own)
                for name, own in misfit.MODELS.items()
            }
            if possible := {name: matrix for name, matrix in found.items() if matrix is not None}:
                yield BollenStine(study.estimator, (sample,), spec.bootstrap.samples, spec.seed, possible)
        if "htmt" in spec.assess and htmt.htmt_pairs(study.model):
            yield Validity(study.estimator, (sample,), spec.bootstrap.samples, spec.seed)


def fit(evidence: Evidence) -> list[Row]:
    study, rows = evidence.study, []
    for sample in study.reported_groups:
        for name, saturated in misfit.MODELS.items():
            matrices = misfit.observed_and_implied(
                study.model, sample.fit, _of_items(study, sample), saturated=saturated
            )
            draws = evidence.of(f"fit_{name}", sample)
            for k, value in enumerate(misfit.fit_measures(*matrices, sample.n)):
                row = {"group": sample.name, "model": name, "measure": misfit.MEASURES[k], "value": cell(value)}
                null = _defined(draws.values[k], study) if draws and k < len(misfit.TESTED) else None
                upper, p = None, None
                if null is not None:
                    upper, p = np.quantile(null, 1 - study.spec.alpha), upper_p(np.array([value]), null[None])[0]
                rows.append(row | {"null_upper": cell(upper), "p": cell(p)})
    return rows


def validity(evidence: Evidence) -> list[Row]:
    study, rows = evidence.study, []
    pairs = htmt.htmt_pairs(study.model) * len(htmt.MEASURES)
    construct, other = ([study.model.constructs[j] for j in side] for side in zip(*pairs, strict=True))
    measures = np.repeat(htmt.MEASURES, len(pairs) // len(htmt.MEASURES))
    for sample in study.reported_groups:
        values, draws = htmt.htmt(study.model, study.correlations[sample.name]).ravel(), evidence.of("htmt", sample)
        upper = [_upper_limit(own, study) for own in draws.values] if draws else [None] * len(pairs)
        rows += make_rows(
            len(pairs), group=sample.name, measure=measures, construct=construct, other=other, value=values, upper=upper
        )
    return rows


def _upper_limit(ratios: Floats, study: Study) -> float | None:
    """An infinite ratio counts as the largest, as dropping it would lower the limit. None if the limit is one."""
    kept, level = _defined(np.minimum(ratios, _LARGEST), study), 1 - study.spec.alpha
    if kept is None or np.quantile(kept, level, method="higher") == _LARGEST:
        return None
    return float(np.quantile(kept, level))


def _of_items(study: Study, sample: FittedGroup) -> Floats:
    items = len(study.model.indicators)
    return study.correlations[sample.name][:items, :items]


def _defined(draws: Floats, study: Study) -> Floats | None:
    """None if too many are not."""
    kept = draws[np.isfinite(draws)]
    return kept if len(kept) >= max(2, (1 - study.spec.max_failed) * len(draws)) else None
