"""A group's rows with their fit, and the rules by which its resamples are fitted."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from plsmga.arrays import Flags, Floats
from plsmga.pls.estimator import estimate
from plsmga.pls.fit import Fit
from plsmga.pls.model import Model
from plsmga.pls.moments import Moments, standardize
from plsmga.pls.parameters import Parameters, fixed_correlation_r2
from plsmga.pls.signs import mirror, mirrored_constructs


@dataclass(frozen=True)
class Sample:
    name: str
    rows: Floats  # [row, column], as read
    fit: Fit  # a batch of one
    estimates: Floats  # [parameter]

    @property
    def n(self) -> int:
        return len(self.rows)

    @property
    def loadings(self) -> Floats:
        return self.fit.loadings[:, 0]

    def means_and_sds(self) -> tuple[Floats, Floats]:
        return self.rows.mean(axis=0), standardize(self.rows)[1]

    def scores(self, model: Model) -> Floats:
        """[row, construct], with variance 1."""
        weights = model.flat.membership * model.flatten(self.fit.weights).T
        return np.asarray(standardize(self.rows)[0][:, model.flat_items] @ weights.T)


@dataclass(frozen=True)
class Estimator:
    parameters: Parameters
    sign: str = "none"
    fixed_correlation_r2: bool = False

    @property
    def model(self) -> Model:
        return self.parameters.model

    def orientation(self, reference: Floats) -> Floats | None:
        """The loadings that parts are turned to before they enter their whole, if the spec says so."""
        return reference if self.sign == "construct" else None

    def fit(self, batches: Iterable[Moments], count: int, reference: Floats) -> tuple[Fit, Flags]:
        """Fit resamples; also say which constructs came out mirrored against the reference's loadings."""
        fits = estimate(self.model, batches, count, self.orientation(reference))
        flips = mirrored_constructs(self.model, fits, reference)
        return (mirror(self.model, fits, flips) if self.sign == "construct" else fits), flips

    def by_convention(self, core: Floats, sample: Sample) -> Floats:
        """The core parameters of a sample's resamples, with its own signs or correlations if the spec says so."""
        if self.sign != "individual" and not self.fixed_correlation_r2:
            return core
        signed, r2 = np.split(core, [len(core) - len(self.model.predecessors)])
        if self.sign == "individual":
            signed = np.copysign(signed, sample.estimates[: len(signed), None])
        if self.fixed_correlation_r2:
            r2 = fixed_correlation_r2(self.model, signed[: len(self.model.links)], sample.fit.correlations)
        return np.concatenate([signed, r2])
