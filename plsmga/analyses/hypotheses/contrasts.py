"""The estimates and differences that hypotheses are about, with their standard errors and what speaks against them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations
from typing import TYPE_CHECKING

import numpy as np

from plsmga.analyses.estimates.draw_findings import Estimate
from plsmga.analyses.estimates.fit_findings import OpposedItems, find_opposed_items
from plsmga.analyses.group_tests.doubts import SMALL_GROUP, Doubt, SourcesOfDoubt
from plsmga.analyses.hypotheses.formulas import DIRECTIONS, p_value
from plsmga.analyses.invariance.compute import InvarianceRow
from plsmga.analyses.invariance.findings import NonInvariance
from plsmga.analyses.sensitivity.compute import SensitivityRow, checked_parameters, sensitivity_rows
from plsmga.inference.jackknife import difference_test
from plsmga.inference.standard_errors import Variance, jackknife_variance, t_test
from plsmga.pls.parameters import base_parameters
from plsmga.pls.signs import flip_signs
from plsmga.resampling.groups import FittedGroup, Groups
from plsmga.spec.hypotheses import StatedHypothesis
from plsmga.study.resampling_results import ResamplingResults
from plsmga.tables import Names, Tables, grouped

if TYPE_CHECKING:
    from plsmga.spec.schema import Spec


def takes_jackknife_errors(spec: "Spec") -> bool:
    """Whether tests against zero take the jackknife's standard errors, and not those of the table of estimates.

    `sign: individual` folds the draws of an effect near zero, so that their standard error is far too small.
    """
    return not spec.has_standard_errors or spec.model.sign == "individual"


@dataclass(frozen=True)
class Contrast:
    """One group's estimate, or the first group's minus the second's. What is undefined is NaN."""

    groups: Names
    estimates: tuple[float, ...]
    se: float
    df: float
    se_mc_error: float = 0  # the Monte Carlo error of a bootstrap's standard error
    has_sign_flip: bool = False
    not_invariant: Names = ()
    invariance_is_untested: bool = False

    @property
    def value(self) -> float:
        return self.estimates[0] - sum(self.estimates[1:])

    @property
    def two_sided_p(self) -> float:
        return p_value("nonzero", self.value, self.se, self.df, one_sided=False, margin=np.nan)

    @property
    def is_comparable(self) -> bool:
        return not (self.has_sign_flip or self.not_invariant)


class Contrasts:
    """Those of one study. Any parameter can be tested, whatever the spec's `tests` and `compare` say."""

    def __init__(self, resamples: ResamplingResults, tables: Tables) -> None:
        self.resamples, self.study, self._invariance = resamples, resamples.study, tables[InvarianceRow]
        self._non_invariance = NonInvariance(self._invariance, self.study.constructs_of)
        self._by_name = {group.name: group for group in self.study.reported_groups}
        self._composites = {self.study.model.constructs[j] for j in self.study.model.multi_item("A", "B")}
        self._rows = sorted({self._row(stated) for stated in self.study.hypotheses if stated.is_between_groups})
        self._between = ResamplingResults(replace(self.study, chosen=np.array(self._rows, np.intp)), resamples.draws)

    def of(self, stated: StatedHypothesis) -> list[Contrast]:
        """One, or for a difference in any pair one for each pair."""
        groups = tuple(self._by_name[name] for name in stated.groups)
        if stated.is_between_groups:
            return [self._difference(stated, pair) for pair in ([groups] if groups else self.study.pairs)]
        return [self._against_zero(stated, groups[0] if groups else self.study.pooled or self.study.groups[0])]

    def checks(self, stated: StatedHypothesis, pair: Names) -> list[SensitivityRow]:
        """The test of this pair in each variant, with the groups in the study's order. There may be none."""
        return self._checks.get((stated.kind, stated.parameter, frozenset(pair)), [])

    def doubts(self, stated: StatedHypothesis, groups: Names, *, is_checked: bool) -> Iterator[Doubt]:
        """Unstable weights raise no doubt about a difference that was checked with equal weights."""
        subject, sources = (stated.kind, stated.parameter), self._sources
        for name in groups:
            weak = () if is_checked else self.study.weak_constructs_in(self._by_name[name])
            yield from (Doubt("weak_construct", c, name) for c in sources.constructs_of[subject] if c in weak)
            if Estimate(name, *subject) in sources.heavy_tailed:
                yield Doubt("heavy_tails", group=name)
            if Estimate(name, *subject) in sources.rare:
                yield Doubt("rare_category", group=name)
        if stated.expectation in DIRECTIONS:
            opposed = (c.construct for c in self._opposed if stated.is_about_all_rows or {*groups} & {*c.negative_in})
            of_effect = (name for name in dict.fromkeys(opposed) if name in sources.constructs_of[subject])
            yield from (Doubt("opposed_items", name) for name in of_effect)
        yield from (Doubt("other_predictor", c) for c in self._not_invariant(sources.predictors[subject], groups))

    def much_smaller_group(self, contrast: Contrast) -> str | None:
        """Of a pair, a small group with under half of the other's rows. Its bias and skewness are then not offset."""
        small, *large = sorted((self._by_name[name] for name in contrast.groups), key=lambda g: g.effective_size)
        is_much_smaller = any(group.effective_size > 2 * small.effective_size for group in large)
        return small.name if is_much_smaller and small.effective_size < SMALL_GROUP else None

    def rests_on_estimated_weights(self, stated: StatedHypothesis) -> bool:
        return not self._composites.isdisjoint(self.study.constructs_of[stated.kind, stated.parameter])

    def mean_of_groups(self, stated: StatedHypothesis) -> float | None:
        """The mean of the groups' estimates, weighted by their sizes. None if there is no such mean."""
        study, subject = self.study, (stated.kind, stated.parameter)
        if len(study.groups) < 2 or subject not in study.constructs_of:
            return None
        if self._not_invariant(study.constructs_of[subject], tuple(group.name for group in study.groups)):
            return None
        if study.distorted_by_sign_flips(study.groups)[row := self._row(stated)]:
            return None
        return float(np.average([g.estimates[row] for g in study.groups], weights=[g.n for g in study.groups]))

    def in_each_group(self, stated: StatedHypothesis) -> list[Contrast]:
        """The effect of a hypothesis on all rows, in each of several groups."""
        if len(self.study.groups) < 2 or (stated.kind, stated.parameter) not in self.study.constructs_of:
            return []
        return [self._against_zero(stated, group) for group in self.study.groups]

    def _row(self, stated: StatedHypothesis) -> int:
        return self.study.parameters.row_of(stated.kind, stated.parameter)

    def _against_zero(self, stated: StatedHypothesis, group: FittedGroup) -> Contrast:
        rows = np.array([self._row(stated)])
        if not takes_jackknife_errors(self.study.spec):
            variance = self.resamples.errors_and_intervals[group.name].variance.of(rows)
        elif self.resamples.usable("jackknife", group):
            variance = jackknife_variance(self.resamples.replicates("jackknife", group, rows, as_fitted=True))
        else:
            variance = Variance(*np.full((2, 1), np.nan))
        test = t_test(group.estimates[rows], variance, group.clusters - 1)
        se = np.nan if np.isnan(test.p[0]) else float(np.sqrt(variance.value[0]))
        has_flip = stated.expectation in DIRECTIONS and self._is_flipped(group, int(rows[0]))
        estimates = (float(group.estimates[rows[0]]),)
        return Contrast(
            (group.name,), estimates, se, group.clusters - 1, float(np.sqrt(variance.noise[0]) / (2 * se)), has_flip
        )

    def _is_flipped(self, group: FittedGroup, row: int) -> bool:
        """Whether the estimate would be another if the group's constructs had the signs of the other groups'."""
        study = self.study
        flipped = np.array([group.name in study.flipped.get(name, ()) for name in study.model.constructs])
        if study.estimator.sign == "construct" or not flipped.any():
            return False
        aligned = base_parameters(flip_signs(study.model, group.fit, flipped[:, None]))
        return not np.isclose(study.parameters.values(aligned, group.n)[row, 0], group.estimates[row])

    def _difference(self, stated: StatedHypothesis, pair: Groups) -> Contrast:
        row, names = self._row(stated), tuple(group.name for group in pair)
        position, (first, second) = self._rows.index(row), (float(group.estimates[row]) for group in pair)
        variances = [(variance[[position]], count) for variance, count in self._between.difference_variances(pair)]
        test, se = difference_test(np.array([first - second]), variances)
        assert test.df is not None
        # Loadings and weights stay comparable, since they show in what the measurement differs.
        is_measurement = stated.kind in ("loading", "weight")
        constructs = () if is_measurement else self.study.constructs_of[stated.kind, stated.parameter]
        judged = {r.construct for r in self._invariance if r.verdict and set(r.pair) == set(names)}
        return Contrast(
            names,
            (first, second),
            float(se[0]),
            float(test.df[0]),
            has_sign_flip=bool(self.study.distorted_by_sign_flips(pair)[row]),
            not_invariant=self._not_invariant(constructs, names),
            invariance_is_untested=bool(self._composites.intersection(constructs) - judged),
        )

    def _not_invariant(self, constructs: Sequence[str], groups: Names) -> Names:
        in_order = [group.name for group in self.study.groups if group.name in groups]
        return tuple(c for pair in combinations(in_order, 2) for c in self._non_invariance.among(constructs, pair))

    @cached_property
    def _opposed(self) -> list[OpposedItems]:
        return list(find_opposed_items(self.study))

    @cached_property
    def _sources(self) -> SourcesOfDoubt:
        return SourcesOfDoubt.of(self.resamples)

    @cached_property
    def _checks(self) -> dict[tuple[str, str, frozenset[str]], list[SensitivityRow]]:
        rows = sensitivity_rows(self._between) if len(checked_parameters(self._between.study)) else []
        return grouped(rows, lambda row: (row.kind, row.parameter, frozenset((row.group_1, row.group_2))))
