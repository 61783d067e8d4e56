"""A group's rows with their fit, and the rules by which its resamples are fitted."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from plsmga.arrays import Flags, Floats
from plsmga.pls import parameters
from plsmga.pls.fit import Fit, fit_batches, mirror, mirrored_constructs
from plsmga.pls.model import Model
from plsmga.pls.parameters import Parameters


@dataclass(frozen=True)
class Sample:
    name: str
    rows: Floats  # [row, indicator], as read
    fit: Fit  # a batch of one
    estimates: Floats  # [parameter]

    @property
    def n(self) -> int:
        return len(self.rows)


@dataclass(frozen=True)
class Estimator:
    parameters: Parameters
    sign: str = "none"
    fixed_correlation_r2: bool = False

    @property
    def model(self) -> Model:
        return self.parameters.model

    def fit(self, batches: Iterable[Floats], count: int, reference: Fit) -> tuple[Fit, Flags]:
        """Fit resamples; also say which constructs came out mirrored against the reference."""
        fits = fit_batches(self.model, batches, count)
        flips = mirrored_constructs(self.model, fits, reference.loadings[:, 0])
        return (mirror(self.model, fits, flips) if self.sign == "construct" else fits), flips

    def core(self, fits: Fit, original: Fit) -> Floats:
        """The core parameters of bootstrap or jackknife samples of the sample fitted as `original`."""
        if self.sign == "individual":
            fits = replace(
                fits,
                paths=np.copysign(fits.paths, original.paths),
                loadings=np.copysign(fits.loadings, original.loadings),
                weights=np.copysign(fits.weights, original.weights),
            )
        if self.fixed_correlation_r2:
            fits = replace(fits, r2=parameters.fixed_correlation_r2(self.model, fits.paths, original.correlations))
        return parameters.core(fits)
