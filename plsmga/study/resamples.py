"""A study's finished draws, and the values of its parameters in them."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from plsmga.arrays import Floats, Ints
from plsmga.resampling.groups import FittedGroup
from plsmga.resampling.job import Draws, Key
from plsmga.study.study import Study

VALUES_AT_ONCE = 1 << 23


@dataclass(frozen=True)
class Resamples:
    study: Study
    draws: Mapping[Key, Draws]

    def usable(self, procedure: str, *groups: FittedGroup) -> Draws | None:
        """A procedure's draws. None if it was not run, or if too many of its resamples failed."""
        draws = self.draws.get((procedure, tuple(group.name for group in groups)))
        return None if draws is None or draws.too_many_failed(self.study.spec.max_failed) else draws

    def finite_draws(self, draws: Floats) -> Floats | None:
        """One statistic's draws without the undefined ones. None if those are more than `max_failed` allows."""
        kept = draws[np.isfinite(draws)]
        return kept if len(kept) >= max(2, (1 - self.study.spec.max_failed) * len(draws)) else None

    def replicates(self, procedure: str, group: FittedGroup, rows: Ints, *, as_fitted: bool = False) -> Floats:
        """The parameters in these `rows` as [row, resample], in the bootstrap or the jackknife.

        `as_fitted` spares the jackknife `sign: individual` and `r2: fixed_correlations`, which shrink its variance.
        """
        base, left_out = self.draws[procedure, (group.name,)].values, procedure == "jackknife"
        if left_out and not as_fitted:
            base = self.study.estimator.with_conventions(base, group)
        n = group.n - group.n / group.clusters if left_out else group.n
        return self.study.parameters.select(base, n, rows)


def in_slices(rows: Ints, resamples: int) -> list[Ints]:
    """Splits the parameters' rows so that each slice's values in all resamples fit in memory."""
    return np.array_split(rows, max(1, min(len(rows), 1 + len(rows) * resamples // VALUES_AT_ONCE)))
