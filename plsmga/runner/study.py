"""The groups with their fits: everything that is known before any resampling."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np

from plsmga.arrays import TIE, Flags, Floats, Ints
from plsmga.data.dataset import Group
from plsmga.errors import EstimationError, quoted
from plsmga.pls.fit import Fit, fit, mirror, mirrored_constructs
from plsmga.pls.model import Model
from plsmga.pls.moments import sample_correlations
from plsmga.pls.parameters import Parameters, core
from plsmga.pls.status import Status
from plsmga.resampling.samples import Estimator, Sample
from plsmga.runner.diagnosis import check_fits, check_rows
from plsmga.spec.schema import Spec

Samples = tuple[Sample, ...]


@dataclass(frozen=True)
class Study:
    spec: Spec
    estimator: Estimator
    samples: Samples
    reference: Fit  # the fit to all rows
    mirrored: dict[str, Flags]  # per group, the constructs that came out against the reference
    correlations: dict[str, Floats]  # per group, of its indicators, as a batch of one

    @property
    def model(self) -> Model:
        return self.estimator.model

    @property
    def parameters(self) -> Parameters:
        return self.estimator.parameters

    @property
    def pairs(self) -> list[Samples]:
        return list(combinations(self.samples, 2))

    @cached_property
    def compared(self) -> Ints:
        """The rows of the parameters that are tested between groups."""
        rows = self.parameters.rows_of(*self.spec.compared_kinds)
        return rows[~self.parameters.constant[rows]]

    def names(self, rows: Ints) -> dict[str, list[str]]:
        """The kind and parameter columns for these rows."""
        chosen = [self.parameters.all[row] for row in rows]
        return {"kind": [p.kind for p in chosen], "parameter": [p.label for p in chosen]}

    def opposed(self, samples: Samples) -> Flags:
        """The constructs that point one way in some of these groups and the other way in others."""
        flags = np.array([self.mirrored[sample.name] for sample in samples])
        return np.asarray(flags.any(axis=0) & ~flags.all(axis=0) & (self.estimator.sign != "construct"))

    def spoiled(self, samples: Samples) -> Flags:
        """The parameters whose comparison across these groups a mirrored construct distorts."""
        spoiled = np.zeros(len(self.parameters), dtype=bool)
        for first, second in combinations(samples, 2) if self.opposed(samples).any() else ():
            aligned = mirror(self.model, second.fit, self.opposed((first, second))[:, None])
            spoiled |= np.abs(self.parameters.values(core(aligned), second.n)[:, 0] - second.estimates) > TIE
        return spoiled


def prepare(spec: Spec, parameters: Parameters, groups: Sequence[Group]) -> Study:
    """Check and fit every group, and compare its orientation with that of all rows together."""
    model = parameters.model
    check_rows(model, groups)
    matrices = [sample_correlations(group.rows) for group in groups]
    if len(groups) > 1:
        by_name = sorted(groups, key=lambda group: group.name)
        matrices.append(sample_correlations(np.concatenate([group.rows for group in by_name])))
    s = np.concatenate(matrices, axis=-1)
    fits = fit(model, s)
    check_fits(model, groups, s, fits)
    # Where all rows together cannot be fitted, the largest group shows the direction.
    leading = len(matrices) - 1 if fits.status[-1] == Status.ok else int(np.argmax([g.used for g in groups]))
    reference = fits.members(slice(leading, leading + 1))
    mirrored = mirrored_constructs(model, fits, reference.loadings[:, 0])
    if spec.model.sign == "construct":
        fits = mirror(model, fits, mirrored)
    samples = []
    for g, group in enumerate(groups):
        own = fits.members(slice(g, g + 1))
        estimates = parameters.values(core(own), group.used)[:, 0]
        for row in np.flatnonzero(np.isnan(estimates)):
            raise EstimationError.of(
                f"In group {quoted(group.name)}, the effect {quoted(parameters.all[row].label)} has no finite value.",
                "It divides by zero or overflows; change its expression.",
            )
        samples.append(Sample(group.name, group.rows, own, estimates))
    estimator = Estimator(parameters, spec.model.sign, spec.bootstrap.r2 == "fixed_correlations")
    names = [group.name for group in groups]
    return Study(
        spec,
        estimator,
        tuple(samples),
        reference,
        mirrored=dict(zip(names, mirrored.T, strict=False)),  # both end with all rows together
        correlations=dict(zip(names, matrices, strict=False)),
    )
