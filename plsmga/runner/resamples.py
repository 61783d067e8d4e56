"""A study's finished draws, and the values of its parameters in them."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from plsmga.arrays import Floats, Ints
from plsmga.resampling.groups import FittedGroup
from plsmga.resampling.job import Draws, Key
from plsmga.runner.study import Study

VALUES_AT_ONCE = 1 << 23


@dataclass(frozen=True)
class Resamples:
    study: Study
    draws: Mapping[Key, Draws]

    def of(self, procedure: str, *samples: FittedGroup) -> Draws | None:
        """None if the procedure was not run, or if too many of its resamples failed."""
        draws = self.draws.get((procedure, tuple(sample.name for sample in samples)))
        return None if draws is None or draws.too_many_failed(self.study.spec.max_failed) else draws

    def replicates(self, procedure: str, sample: FittedGroup, rows: Ints, *, as_fitted: bool = False) -> Floats:
        """[row, resample] of the bootstrap or the jackknife.

        The jackknife's can be had `as_fitted`: without the sample's own signs or correlations, which shrink them.
        """
        core, left_out = self.draws[procedure, (sample.name,)].values, procedure == "jackknife"
        if left_out and not as_fitted:
            core = self.study.estimator.by_convention(core, sample)
        return self.study.parameters.select(core, sample.n - left_out * sample.n / sample.clusters, rows)


def in_parts(rows: Ints, resamples: int) -> list[Ints]:
    """The rows in parts whose values in all resamples fit in memory."""
    return np.array_split(rows, max(1, min(len(rows), 1 + len(rows) * resamples // VALUES_AT_ONCE)))
