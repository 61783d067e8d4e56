"""The groups with their fits: everything that is known before any resampling."""

from collections.abc import Sequence
from copy import deepcopy
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import combinations, product

import numpy as np

from plsmga.arrays import TIE, Flags, Floats, Ints
from plsmga.data.careless import CarelessRows, find_careless_rows
from plsmga.data.dataset import Group
from plsmga.data.row_order import pool
from plsmga.errors import EstimationError, quoted
from plsmga.pls.estimator import aligned_fits
from plsmga.pls.fit import Fit
from plsmga.pls.model import Model
from plsmga.pls.parameters import Parameters, base_parameters
from plsmga.pls.signs import SignAlignment, flip_signs
from plsmga.pls.stages import with_scores
from plsmga.pls.status import Status
from plsmga.pls.terms import rows_of
from plsmga.resampling.groups import Estimator, FittedGroup, pooled_weights, share_clusters
from plsmga.runner.diagnosis import check_fits, check_rows
from plsmga.runner.relations import is_related
from plsmga.spec.schema import Spec

Samples = tuple[FittedGroup, ...]


@dataclass(frozen=True)
class Study:
    spec: Spec
    estimator: Estimator
    groups: Samples
    signs: SignAlignment  # of the groups as they came out, before any was turned
    correlations: dict[str, Floats]  # per group, of its measures, as a batch of one
    data: Sequence[Group]  # that the samples were fitted to
    pooled: FittedGroup | None = None  # all rows, if the spec asks

    @property
    def reported_groups(self) -> Samples:
        """What gets estimates, intervals and quality. Only the `samples` are compared."""
        return (*self.groups, self.pooled) if self.pooled else self.groups

    @property
    def model(self) -> Model:
        return self.estimator.model

    @property
    def parameters(self) -> Parameters:
        return self.estimator.parameters

    @cached_property
    def shares_clusters(self) -> bool:
        return share_clusters(self.groups)

    @cached_property
    def careless_rows(self) -> tuple[CarelessRows, CarelessRows]:
        """The straight-liners and the duplicates."""
        return find_careless_rows(self.data, self.model, self.spec.data.reverse)

    @cached_property
    def weak_constructs(self) -> dict[str, tuple[str, ...]]:
        """By construct, the groups in which it is related to no neighbour, so that its weights are unstable."""
        weak: dict[str, tuple[str, ...]] = {}
        for j, sample in product(self.model.multi_item("A", "B"), self.groups):
            name, rows = self.model.constructs[j], round(sample.design.effective_size(sample.n))
            if not is_related(self.model, j, self.correlations[sample.name][..., 0], rows):
                weak[name] = (*weak.get(name, ()), sample.name)
        return weak

    @property
    def has_design(self) -> bool:
        """Whether rows hang together, or differ in weight."""
        return any(sample.design.ids is not None or sample.weights is not None for sample in self.groups)

    @property
    def pairs(self) -> list[Samples]:
        return list(combinations(self.groups, 2))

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
        chosen = [self._position[sample.name] for sample in samples]
        among = self.signs.opposed[:, chosen][:, :, chosen]
        return np.asarray(among.any(axis=(1, 2)) & (self.estimator.sign != "construct"))

    @cached_property
    def _position(self) -> dict[str, int]:
        return {sample.name: g for g, sample in enumerate(self.groups)}

    @property
    def mirrored(self) -> dict[str, list[str]]:
        """By construct, the groups in which it came out mirrored."""
        sides = zip(self.model.constructs, self.signs.mirrored, strict=True)
        return {name: [self.groups[g].name for g in flags.nonzero()[0]] for name, flags in sides if flags.any()}

    def spoiled(self, samples: Samples) -> Flags:
        """The parameters whose comparison across these groups a mirrored construct distorts."""
        spoiled = np.zeros(len(self.parameters), dtype=bool)
        for first, second in combinations(samples, 2) if self.opposed(samples).any() else ():
            aligned = flip_signs(self.model, second.fit, self.opposed((first, second))[:, None])
            spoiled |= np.abs(self.parameters.values(base_parameters(aligned), second.n)[:, 0] - second.estimates) > TIE
        # Equal weights cannot make up for a mirrored part, so such a whole is another composite.
        broken = {
            self.model.constructs[whole]
            for whole, parts in self.model.higher_order.items()
            if self.model.modes[whole] == "sum" and self.opposed(samples)[parts].any()
        }
        return spoiled | [not broken.isdisjoint(names) for names in self.parameters.constructs] if broken else spoiled


def prepare(spec: Spec, parameters: Parameters, groups: Sequence[Group]) -> Study:
    """Check and fit every group, and compare their orientations."""
    model = parameters.model
    check_rows(model, groups)
    parts = [rows_of(model, group.rows, group.design.relative_weights) for group in groups]
    if len(groups) > 1:
        by_name = sorted(groups, key=lambda group: group.name)
        parts.append(rows_of(model, np.concatenate([group.rows for group in by_name]), pooled_weights(by_name)))
    moments = parts[0].moments(np.hstack([rows.total() for rows in parts]))
    del parts
    check = partial(check_fits, model, groups, moments.correlations)
    fits, orientation = aligned_fits(model, moments, np.array([g.used for g in groups]), spec.model.sign, check)
    s = with_scores(model, moments.correlations[..., : len(groups)], fits.weights, model.lower_order)
    # Copies, as a worker gets them: NumPy adds up a strided view in another order, and so to other last digits.
    samples = tuple(_sample(group, deepcopy(fits.take(slice(g, g + 1))), parameters) for g, group in enumerate(groups))
    correlations = {group.name: s[..., g : g + 1].copy() for g, group in enumerate(groups)}
    estimator = Estimator(parameters, spec.model.sign, spec.bootstrap.r2 == "fixed_correlations")
    pooled = None
    if spec.pooled and len(groups) > 1:
        whole = pool(groups, model)
        own = (rows := rows_of(model, whole.rows, whole.design.relative_weights)).moments(rows.total())
        fit, _ = estimator.fit([own], 1, orientation.loadings)
        if fit.status[0] != Status.ok:
            raise EstimationError.of(
                "The model fits each group, but not all rows together"
                f" ({Status(fit.status[0]).name.replace('_', ' ')}).",
                "The groups' relations can cancel when they are pooled. Set pooled: false.",
            )
        pooled, correlations[whole.name] = (
            _sample(whole, fit, parameters),
            with_scores(model, own.correlations, fit.weights, model.lower_order),
        )
    return Study(spec, estimator, samples, orientation, correlations, groups, pooled)


def _sample(group: Group, fit: Fit, parameters: Parameters) -> FittedGroup:
    estimates = parameters.values(base_parameters(fit), group.used)[:, 0]
    for row in np.flatnonzero(np.isnan(estimates)):
        raise EstimationError.of(
            f"In group {quoted(group.name)}, the effect {quoted(parameters.all[row].label)} has no finite value.",
            "It divides by zero or overflows; change its expression.",
        )
    return FittedGroup(group.name, group.rows, fit, estimates, group.design)
