"""The bootstraps behind `assess`: of the misfit where the model holds, and of HTMT."""

from dataclasses import dataclass

import numpy as np

from plsmga.arrays import Floats
from plsmga.pls import misfit
from plsmga.pls.estimator import estimate
from plsmga.pls.fit import strict_codes
from plsmga.pls.htmt import MEASURES, htmt, htmt_pairs
from plsmga.pls.stages import with_scores
from plsmga.pls.status import Status, failure_codes
from plsmga.pls.terms import rows_of
from plsmga.resampling.bootstrap import Bootstrap
from plsmga.resampling.job import Draws, split


@dataclass(frozen=True)
class BollenStine(Bootstrap):
    """Resamples rows that have the implied correlations. Its draws are the tested measures of misfit."""

    transformations: dict[str, Floats]  # by the name of the model

    procedure = "fit"

    @property
    def optional(self) -> bool:
        return True

    @property
    def fits_each(self) -> float:
        return len(self.transformations)

    @property
    def seconds_each(self) -> float:
        return super().seconds_each + self.fits_each * 1.2e-7 * len(self.model.indicators) ** 2

    @property
    def values_each(self) -> int:
        return len(misfit.TESTED) * len(self.transformations)

    def run(self, members: range) -> dict[str, Draws]:
        model, found = self.model.paths_only, {}
        items = self.groups[0].summable(model).values
        counts = list(map(self.counts, split(members, self.batch_size)))
        for name, transformation in self.transformations.items():
            rows, parts = rows_of(model, items @ transformation, self.groups[0].weights), []
            for moments in map(rows.resampled, counts):
                fits = estimate(model, [moments], len(moments), self.estimator.orientation(self.groups[0].loadings))
                with np.errstate(all="ignore"):  # failed members hold anything
                    matrices = misfit.observed_and_implied(
                        model, fits, moments.correlations, saturated=misfit.MODELS[name]
                    )
                    values = misfit.misfit(*matrices)[: len(misfit.TESTED)]
                parts.append(Draws.of(values, strict_codes(model, fits), self.no_flips(len(moments))))
            found[f"fit_{name}"] = Draws.join(parts)
        return found


@dataclass(frozen=True)
class Validity(Bootstrap):
    """HTMT, then HTMT2, in the group's own bootstrap samples. Only parts need a fit, for their scores."""

    procedure = "htmt"
    stream_name = Bootstrap.procedure

    @property
    def optional(self) -> bool:
        return True

    @property
    def fits_each(self) -> float:
        return bool(self.model.lower_order)

    @property
    def seconds_each(self) -> float:
        return self.seconds_per_fit(rows=self.n)

    @property
    def values_each(self) -> int:
        return len(MEASURES) * len(htmt_pairs(self.model))

    def run(self, members: range) -> dict[str, Draws]:
        model, parts = self.model.paths_only, []
        rows = self.groups[0].for_bootstrap(model)
        for batch in split(members, self.batch_size):
            moments = rows.resampled(self.counts(batch))
            s = moments.correlations
            constant = np.isnan(s.diagonal())
            codes = failure_codes(
                np.where(constant.any(axis=1), Status.constant_indicator, Status.ok), constant.argmax(axis=1)
            )
            if model.lower_order:
                fits = estimate(model, [moments], len(batch))
                s, codes = with_scores(model, s, fits.weights, model.lower_order), fits.codes
            parts.append(Draws.of(htmt(model, s).reshape(-1, len(batch)), codes, self.no_flips(len(batch))))
        return {self.procedure: Draws.join(parts)}
