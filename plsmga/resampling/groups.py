"""A group's rows with their fit, and the rules by which its resamples are fitted."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from plsmga.arrays import Flags, Floats
from plsmga.data.dataset import Group
from plsmga.data.design import INDEPENDENT, Design
from plsmga.pls.estimator import estimate
from plsmga.pls.fit import Fit
from plsmga.pls.model import Model
from plsmga.pls.moments import Moments, Rows, standardize
from plsmga.pls.parameters import Parameters, fixed_correlation_r2
from plsmga.pls.signs import flip_signs, flipped_constructs
from plsmga.pls.terms import integer_rows_of, rows_of


@dataclass(frozen=True)
class FittedGroup:
    name: str
    rows: Floats  # [row, column], as read
    fit: Fit  # a batch of one
    estimates: Floats  # [parameter]
    design: Design = INDEPENDENT

    @property
    def n(self) -> int:
        return len(self.rows)

    @property
    def clusters(self) -> int:
        """What is resampled, and what degrees of freedom count: respondents or teams, or else the rows."""
        return self.design.clusters(self.n)

    @property
    def weights(self) -> Floats | None:
        return self.design.relative_weights

    def summable(self, model: Model) -> Rows:
        """The columns that this model has; it may lack the controls."""
        return rows_of(model, self.rows[:, : len(model.columns)], self.weights)

    def for_bootstrap(self, model: Model) -> Rows:
        """The same, in the quickest form that gives the same correlations."""
        # The centroid scheme takes a correlation's sign, so where that is 0, other rounding would give another fit.
        if self.weights is not None or model.scheme == "centroid":
            return self.summable(model)
        most_drawn = self.clusters * int(np.bincount(self.design.cluster_of_row(self.n)).max())
        return integer_rows_of(model, self.rows[:, : len(model.columns)], most_drawn) or self.summable(model)

    @property
    def loadings(self) -> Floats:
        return self.fit.loadings[:, 0]

    def means_and_sds(self) -> tuple[Floats, Floats]:
        return np.average(self.rows, axis=0, weights=self.weights), standardize(self.rows, weights=self.weights)[1]

    def scores(self, model: Model) -> Floats:
        """[row, construct], with variance 1."""
        weights = model.flat.membership * model.flatten(self.fit.weights).T
        return np.asarray(standardize(self.rows, weights=self.weights)[0][:, model.flat_items] @ weights.T)


def pooling_order(samples: Sequence[FittedGroup]) -> list[FittedGroup]:
    """Rows are pooled by group name, so that the order of the groups in a spec changes no p."""
    return sorted(samples, key=lambda sample: sample.name)


def pooled_weights(groups: Sequence[FittedGroup | Group]) -> Floats | None:
    """Each group's have mean 1, so that their scale changes no comparison."""
    return Design.join(
        [Design(weights=g.design.relative_weights) for g in groups], [len(g.rows) for g in groups]
    ).weights


def share_clusters(samples: Sequence[FittedGroup]) -> bool:
    ids = np.concatenate([sample.design.cluster_ids for sample in samples])
    return len(np.unique(ids)) < len(ids)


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
        flips = flipped_constructs(self.model, fits, reference)
        return (flip_signs(self.model, fits, flips) if self.sign == "construct" else fits), flips

    def by_convention(self, core: Floats, sample: FittedGroup) -> Floats:
        """The core parameters of a sample's resamples, with its own signs or correlations if the spec says so."""
        if self.sign != "individual" and not self.fixed_correlation_r2:
            return core
        size = self.parameters.base_count
        signed, r2, levels = np.split(core, [size - len(self.model.predecessors), size])
        if self.sign == "individual":
            signed = np.copysign(signed, sample.estimates[: len(signed), None])
        if self.fixed_correlation_r2:
            r2 = fixed_correlation_r2(self.model, signed[: len(self.model.coefficients)], sample.fit.correlations)
        return np.concatenate([signed, r2, levels])
