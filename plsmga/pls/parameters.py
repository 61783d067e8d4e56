"""The parameters of a model, and their values in a batch of fits.

A fit yields the *base parameters*: structural coefficients, loadings, weights and R². Every other parameter is a
function of them, so only they are stored for each resample. The scores of binary moderators' categories are stored
after them, and are no parameters.
"""

from collections.abc import Iterable, Mapping
from functools import cached_property
from itertools import compress, groupby, pairwise

import numpy as np

from plsmga.arrays import TIE, Flags, Floats, Ints
from plsmga.pls.fit import Fit
from plsmga.pls.formulas import Formula, Parameter, evaluate
from plsmga.pls.indirect_paths import indirect_paths
from plsmga.pls.model import Model
from plsmga.pls.moderated import category_rows, conditional_effects, moderated_effects


def base_parameters(fits: Fit) -> Floats:
    """What is stored of a batch of fits: [base parameter or moderator category, batch]."""
    return np.concatenate([fits.paths, fits.loadings, fits.weights, fits.r2, fits.levels])


def fixed_correlation_r2(model: Model, paths: Floats, correlations: Floats) -> Floats:
    """Each outcome's R² by eq. 6 of Streukens and Leroi-Werelds (2016): Σ|path × the sample's correlation|."""
    sources, targets = np.array(model.coefficients).T
    terms = np.abs(paths * correlations[sources, targets])
    return np.array([terms[targets == outcome].sum(axis=0) for outcome in model.predecessors])


class Parameters:
    """Lists a model's parameters, the base parameters first, and computes all of them from those."""

    def __init__(self, model: Model, effects: Mapping[str, Formula]) -> None:
        self.model = model
        self.effects = dict(effects)
        specific = indirect_paths(model)
        indirect = sorted({(chain[0], chain[-1]) for chain in specific})
        total = sorted({*model.paths, *indirect})
        outcomes = [(j,) for j in model.predecessors]
        measured = [(model.constructs[j], x) for j, x in zip(model.construct_of, model.measures, strict=True)]
        kinds = ["path"] * (len(model.paths) + len(model.interactions)) + ["control"] * len(model.controls)
        coefficients = zip(kinds, model.predictor_names, model.coefficients, strict=True)
        self._conditional = {effect.parameter(model): effect for effect in conditional_effects(model, specific)}
        self._formulas = moderated_effects(model, specific)
        self._formulas |= {Parameter("custom", (name,)): formula for name, formula in effects.items()}
        self.all = [
            *(Parameter(kind, (source, model.constructs[outcome])) for kind, source, (_, outcome) in coefficients),
            *(Parameter("loading", names) for names in measured),
            *(Parameter("weight", names[::-1]) for names in measured),
            *self._structural("r2", outcomes),
            *self._structural("r2_adjusted", outcomes),
            *self._structural("specific_indirect", specific),
            *self._structural("indirect", indirect),
            *self._structural("total", total),
            *self._formulas,
        ]
        self.row = {parameter: row for row, parameter in enumerate(self.all)}
        self.base_count = len(model.coefficients) + 2 * len(measured) + len(outcomes)
        self.stored_count = self.base_count + len(model.moderator_categories)

        first_specific = self.base_count + len(outcomes)
        row_of: dict[tuple[int, ...], int] = {path: row for row, path in enumerate(model.paths)}
        row_of |= {chain: first_specific + offset for offset, chain in enumerate(specific)}
        # A specific indirect effect is a shorter one times its last path, so they are computed length by length.
        self._products = [
            np.array([(row_of[chain], row_of[chain[:-1]], row_of[chain[-2:]]) for chain in level]).T
            for _, level in groupby(specific, key=len)
        ]
        between: dict[tuple[int, int], list[int]] = {ends: [] for ends in total}
        for chain in specific:
            between[chain[0], chain[-1]].append(row_of[chain])
        self._sums = [between[ends] for ends in indirect]
        self._sums += [between[ends] + ([row_of[ends]] if ends in row_of else []) for ends in total]
        self._first_sum = first_specific + len(specific)

    def __len__(self) -> int:
        return len(self.all)

    def of(self, model: Model) -> "Parameters":
        """The parameters of the same model, once the data has given it its dummies and moderator categories."""
        return self if model == self.model else Parameters(model, self.effects)

    def _structural(self, kind: str, paths: Iterable[tuple[int, ...]]) -> list[Parameter]:
        return [Parameter(kind, tuple(self.model.constructs[j] for j in path)) for path in paths]

    def rows_of(self, *kinds: str) -> Ints:
        return np.array([row for row, p in enumerate(self.all) if p.kind in kinds], dtype=np.intp)

    def values(self, base: Floats, n: float) -> Floats:
        """All parameters [parameter, batch], for fits to n rows.

        A custom effect that divides by zero is NaN. So are the effects by category, if `base` lacks the categories.
        """
        base, levels = np.split(base, [self.base_count])
        if not len(levels):
            levels = np.full((len(self.model.moderator_categories), 1), np.nan)
        values = np.empty((len(self), base.shape[-1]))
        values[: self.base_count] = base
        predictors = np.array([len(sources) for sources in self.model.regressors.values()])[:, None]
        with np.errstate(all="ignore"):
            # (n − 1)/(n − k − 1), written so that it holds for a population too.
            penalty = 1 + predictors / np.where(n > predictors + 1, n - predictors - 1, np.nan)
            values[self.base_count :][: len(penalty)] = 1 - (1 - base[-len(penalty) :]) * penalty
            for rows, start, last in self._products:
                values[rows] = values[start] * values[last]
            for row, terms in enumerate(self._sums, self._first_sum):
                values[row] = values[terms].sum(axis=0)
            for row, formula in enumerate(self._formulas.values(), len(self) - len(self._formulas)):
                effect = evaluate(formula, lambda parameter: values[self.row[parameter]], levels)
                values[row] = np.where(np.isfinite(effect), effect, np.nan)
        return values

    def select(self, base: Floats, n: float, rows: Ints) -> Floats:
        """Some rows of `values`, without the work for the rest where that can be spared."""
        if not len(rows) or rows.max() < self.base_count:
            return base[rows]
        step, selected = max(256, (1 << 18) // len(self)), np.empty((len(rows), base.shape[-1]))
        for start in range(0, base.shape[-1], step):
            selected[:, start : start + step] = self.values(base[:, start : start + step], n)[rows]
        return selected

    def row_of(self, kind: str, label: str) -> int:
        return self._row_by_name[kind, label]

    @cached_property
    def _row_by_name(self) -> dict[tuple[str, str], int]:
        return {(parameter.kind, parameter.label): row for row, parameter in enumerate(self.all)}

    @cached_property
    def beyond_paths(self) -> Flags:
        """Which parameters rest on the coefficient of an interaction term or a control."""
        probe = np.random.default_rng(0).uniform(0.5, 1.5, (self.stored_count, 1))
        probe[len(self.model.paths) : len(self.model.coefficients)] = np.nan
        return np.asarray(np.isnan(self.values(probe, np.inf)[:, 0]))

    @cached_property
    def by_category(self) -> Flags:
        """Which parameters are effects for a category of a binary moderator."""
        return np.array([p in self._conditional and self._conditional[p].by_category for p in self.all])

    @cached_property
    def nonexistent_levels(self) -> Flags:
        """Which parameters hold a binary moderator at its mean or ±1 SD, which are not values that it takes."""
        binary = {p for p, effect in self._conditional.items() if any(category_rows(self.model, j) for j in effect.at)}
        return np.array([p in binary and not self._conditional[p].by_category for p in self.all])

    @property
    def ratios(self) -> tuple[str, ...]:
        """The custom effects that divide by more than a number."""
        return tuple(
            name
            for name, formula in self.effects.items()
            if any(step == "/" and not isinstance(divisor, float) for divisor, step in pairwise(formula))
        )

    @cached_property
    def constructs(self) -> list[tuple[str, ...]]:
        """Per parameter, the constructs on whose scores it rests."""
        model = self.model

        def with_lower_order(terms: Iterable[int]) -> list[int]:
            return [k for term in terms for j in model.factors[term] for k in (j, *model.higher_order.get(j, []))]

        involved = [
            *map(with_lower_order, model.coefficients),
            *[[j] for j in model.construct_of] * 2,
            *(with_lower_order([outcome, *terms]) for outcome, terms in model.regressors.items()),
        ]
        # In replicate j of the probe, all that construct j enters is NaN.
        probe = np.random.default_rng(0).uniform(0.5, 1.5, (self.stored_count, len(model.constructs)))
        for row, constructs in enumerate(involved):
            probe[row, constructs] = np.nan
        return [tuple(compress(model.constructs, row)) for row in np.isnan(self.values(probe, np.inf))]

    @cached_property
    def outcomes(self) -> list[tuple[int, ...]]:
        """Per parameter, the constructs whose regression coefficients enter it."""
        probe = np.random.default_rng(0).uniform(0.5, 1.5, (self.stored_count, len(self.model.constructs)))
        for row, (_, outcome) in enumerate(self.model.coefficients):
            probe[row, outcome] = np.nan
        return [tuple(np.flatnonzero(row).tolist()) for row in np.isnan(self.values(probe, np.inf))]

    @cached_property
    def constant(self) -> Flags:
        """Which parameters cannot vary: a single item's loading and weight, and effects made of them."""
        probe = np.random.default_rng(0).uniform(0.5, 1.5, (self.stored_count, 4))
        single = np.array(self.model.sizes)[self.model.construct_of] == 1
        probe[self.rows_of("loading", "weight")[np.tile(single, 2)]] = 1
        values = self.values(probe, np.inf)
        constant: Flags = np.ptp(values, axis=1) <= TIE * np.maximum(np.abs(values).max(axis=1), 1e-3)
        return constant
