"""Decides the hypotheses. Those between groups are one family, and those against zero another."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from math import isnan, nan
from typing import TYPE_CHECKING, Literal

import numpy as np

from plsmga.analyses.group_tests.doubts import CLEAR_MARGIN, Doubt
from plsmga.analyses.hypotheses import formulas
from plsmga.analyses.hypotheses.contrasts import Contrast, Contrasts
from plsmga.analyses.sensitivity.compute import SensitivityRow
from plsmga.analyses.sensitivity.findings import SensitivityCheck, find_checks
from plsmga.inference.adjust import adjust, reaches
from plsmga.inference.jackknife import t_limits
from plsmga.spec.hypotheses import StatedHypothesis
from plsmga.study.resampling_results import ResamplingResults
from plsmga.tables import NOT_A_COLUMN, ParameterRow, Tables, finite, grouped, result_table

if TYPE_CHECKING:
    from plsmga.spec.schema import Spec

Decision = Literal["supported", "not_supported", "opposite", "not_comparable"]
_UNTESTED = Contrast((), (nan,), nan, nan)


@dataclass(frozen=True)
class WithinGroups:
    """What the groups of one grouping say against a result on all rows."""

    grouping: str | None
    weaker_mean: float | None = None  # the mean of their estimates, if that is under half of the estimate on all rows
    not_negligible: tuple[Contrast, ...] = ()  # the groups whose effect is significant, and beyond the margin


@dataclass(frozen=True)
class Details:
    """What the sentences about a hypothesis need, beyond its columns."""

    expectation: str
    is_between_groups: bool
    is_about_all_rows: bool
    contrast: Contrast
    pairs: int = 1  # how many `differs` looked at
    checks: tuple[SensitivityCheck, ...] = ()  # with the groups in the contrast's order
    doubts: tuple[Doubt, ...] = ()
    is_close_call: bool = False
    checked: Contrast | None = None  # what the checks are of; for `differs` it can be another pair than the clearest
    two_sided_p: float | None = None  # adjusted; only where it decides and the table has a one-sided one
    within_groups: tuple[WithinGroups, ...] = ()


@result_table("hypotheses", since="0.3.0")
class HypothesisRow(ParameterRow):
    name: str
    kind: str
    parameter: str
    expect: str
    grouping: str | None
    group_1: str | None
    group_2: str | None  # empty for a test against zero
    estimate: float | None
    se: float | None
    df: float | None
    lower: float | None
    upper: float | None
    p: float | None
    p_adjusted: float | None
    robust: bool | None
    detectable: float | None
    decision: Decision | None  # None if no test is possible
    details: Details = field(kw_only=True, metadata=NOT_A_COLUMN)


def rows_of_one_study(resamples: ResamplingResults, tables: Tables) -> list[HypothesisRow]:
    return hypothesis_rows(resamples.study.spec, resamples.study.hypotheses, {None: Contrasts(resamples, tables)})


def hypothesis_rows(
    spec: "Spec", hypotheses: Sequence[StatedHypothesis], studies: Mapping[str | None, Contrasts]
) -> list[HypothesisRow]:
    """`studies` are by grouping. A hypothesis that none of them has is left undecided."""
    rows: dict[str, HypothesisRow] = {}
    for members in grouped(hypotheses, lambda stated: stated.is_between_groups).values():
        family = _Family(spec, members, studies)
        rows |= {stated.name: family.row(k) for k, stated in enumerate(members)}
    return [rows[stated.name] for stated in hypotheses]


class _Family:
    def __init__(
        self, spec: "Spec", members: Sequence[StatedHypothesis], studies: Mapping[str | None, Contrasts]
    ) -> None:
        self.spec, self.members, self.studies = spec, members, studies
        self.contrasts = list(map(self._contrasts, members))
        self.tested_pairs = [sum(not isnan(contrast.se) for contrast in of_member) for of_member in self.contrasts]
        self.reported = [min(of_member, key=_rank) for of_member in self.contrasts]

    def row(self, k: int) -> HypothesisRow:
        stated, contrast, spec = self.members[k], self.reported[k], self.spec
        p, p_adjusted = self._p(k, contrast, spec.one_sided), self._adjusted(k, contrast, spec.one_sided)
        decision = self._decision(k)
        robust, scope = None, (stated.is_between_groups, stated.is_about_all_rows)
        details = Details(stated.expectation, *scope, contrast, len(self.contrasts[k]))
        if decision in ("supported", "opposite"):
            one_sided = spec.one_sided and decision == "supported"
            robust, checked, checks = self._robustness(k, one_sided)
            doubts = tuple(self.studies[stated.grouping].doubts(stated, checked.groups, is_checked=robust is not None))
            doubts += tuple(self._doubts_if_narrow(k, checked, one_sided))
            within = tuple(self._within_groups(k))
            details = replace(details, checked=checked, checks=checks, doubts=doubts, within_groups=within)
        if decision == "opposite" and spec.one_sided:
            details = replace(details, two_sided_p=self._adjusted(k, contrast, False))
        if decision in ("supported", "not_supported", "opposite"):
            details = replace(details, is_close_call=self._is_close_call(k))
        value, se, df = contrast.value, contrast.se, contrast.df
        ((lower, upper),) = t_limits(np.array([value]), np.array([se]), df, spec.alpha)
        size = formulas.detectable(stated.expectation, se, df, spec.alpha, one_sided=spec.one_sided)
        group_1, group_2, *_ = (*(contrast.groups or stated.groups), None, None)
        return HypothesisRow(
            *(stated.name, stated.kind, stated.parameter, stated.expect, stated.grouping, group_1, group_2),
            *(finite(value), finite(se), finite(df), finite(lower), finite(upper), finite(p), finite(p_adjusted)),
            *(robust, finite(size), decision),
            details=details,
        )

    def _contrasts(self, stated: StatedHypothesis) -> list[Contrast]:
        study = self.studies.get(stated.grouping)
        return study.of(stated) if study and stated in study.study.hypotheses else [_UNTESTED]

    def _p(self, k: int, contrast: Contrast, one_sided: bool) -> float:
        """For a difference in any pair, the smallest p after Holm's adjustment is the smallest times the pairs."""
        numbers, margin = (contrast.value, contrast.se, contrast.df), self.spec.equivalence or nan
        p = formulas.p_value(self.members[k].expectation, *numbers, one_sided=one_sided, margin=margin)
        return float(np.minimum(1, p * self.tested_pairs[k]))

    def _adjusted(self, k: int, contrast: Contrast, one_sided: bool, variant: str | None = None) -> float:
        """Member k's adjusted p if it goes by this contrast, in the analysis itself or in a variant."""
        chosen = [contrast if member == k else other for member, other in enumerate(self.reported)]
        if variant:
            chosen = [self._in_variant(member, other, variant) for member, other in enumerate(chosen)]
        p = np.array([self._p(member, other, one_sided) for member, other in enumerate(chosen)])
        return float(adjust(p, self.spec.adjust)[k])

    def _decision(self, k: int) -> Decision | None:
        contrast, alpha = self.reported[k], self.spec.alpha
        if isnan(contrast.se):
            return None
        if not contrast.is_comparable:
            return "not_comparable"
        if self._has_other_sign(k):
            return "opposite" if reaches(self._adjusted(k, contrast, False), alpha) else "not_supported"
        if reaches(self._adjusted(k, contrast, self.spec.one_sided), alpha):
            return "supported"
        return "not_supported" if all(pair.is_comparable for pair in self.contrasts[k]) else "not_comparable"

    def _has_other_sign(self, k: int) -> bool:
        return formulas.DIRECTIONS.get(self.members[k].expectation, 0) * self.reported[k].value < 0

    def _checks(self, k: int, contrast: Contrast) -> list[SensitivityRow]:
        """Equivalence has none: they ask what could make a difference, and their units are not the margin's."""
        stated = self.members[k]
        if len(contrast.groups) < 2 or stated.expectation == "negligible":
            return []
        rows = self.studies[stated.grouping].checks(stated, contrast.groups)
        return [row if row.group_1 == contrast.groups[0] else _with_groups_swapped(row) for row in rows]

    def _in_variant(self, k: int, contrast: Contrast, variant: str) -> Contrast:
        """A member that has no such variant stays in the family as it is."""
        for row in (row for row in self._checks(k, contrast) if row.variant == variant):
            first, second, se, df = (nan if x is None else x for x in (row.estimate_1, row.estimate_2, row.se, row.df))
            return replace(contrast, estimates=(first, second), se=se, df=df)
        return contrast

    def _robustness(self, k: int, one_sided: bool) -> tuple[bool | None, Contrast, tuple[SensitivityCheck, ...]]:
        """A difference in any pair is robust if that of some pair is, which is returned with its checks."""
        clearest_first = sorted(self.contrasts[k], key=_rank)
        significant = (c for c in clearest_first if reaches(self._adjusted(k, c, one_sided), self.spec.alpha))
        for contrast in (contrast for contrast in significant if contrast.is_comparable):
            checks = self._judged_checks(k, contrast, one_sided)
            if checks and all(check.outcome == "holds" for check in checks):
                return True, contrast, checks
        checks = self._judged_checks(k, self.reported[k], one_sided)
        return False if checks else None, self.reported[k], checks

    def _judged_checks(self, k: int, contrast: Contrast, one_sided: bool) -> tuple[SensitivityCheck, ...]:
        def judged(row: SensitivityRow) -> SensitivityRow:
            p = self._adjusted(k, contrast, one_sided, row.variant)
            holds = reaches(p, self.spec.alpha) and (row.difference or 0) * contrast.value > 0
            return replace(row, p_adjusted=finite(p), holds=holds)

        return find_checks(map(judged, self._checks(k, contrast)))

    def _doubts_if_narrow(self, k: int, contrast: Contrast, one_sided: bool) -> Iterator[Doubt]:
        """The two cases in which docs/calibration.md finds a test too lenient, though nothing else is amiss."""
        stated, alpha = self.members[k], self.spec.alpha
        study, is_clear = self.studies[stated.grouping], self._adjusted(k, contrast, one_sided) <= alpha / CLEAR_MARGIN
        if not is_clear and (small := study.much_smaller_group(contrast)):
            _, strongest = max(zip(map(abs, contrast.estimates), contrast.groups, strict=True))
            if small == strongest or stated.expectation == "negligible":
                yield Doubt("small_group", group=small)
        is_inflated = not stated.is_between_groups and study.rests_on_estimated_weights(stated)
        is_one_sided = one_sided and stated.expectation in formulas.DIRECTIONS
        if is_inflated and is_one_sided and not reaches(contrast.two_sided_p, alpha):
            yield Doubt("only_one_sided")

    def _within_groups(self, k: int) -> Iterator[WithinGroups]:
        """On all rows, the groups' different means can make an effect, and their opposite effects can cancel."""
        stated, spec = self.members[k], self.spec
        for grouping, study in self.studies.items() if stated.is_about_all_rows else ():
            if stated.expectation == "negligible":
                groups = study.in_each_group(stated)
                large = (group for group in groups if abs(group.value) > (spec.equivalence or 0))
                if found := tuple(group for group in large if reaches(group.two_sided_p * len(groups), spec.alpha)):
                    yield WithinGroups(grouping, not_negligible=found)
            elif (mean := study.mean_of_groups(stated)) is not None and mean / self.reported[k].value < 0.5:
                yield WithinGroups(grouping, weaker_mean=mean)

    def _is_close_call(self, k: int) -> bool:
        """Whether two Monte Carlo errors of the bootstrap's standard error would change the decision."""
        contrast = self.reported[k]
        shifted = (replace(contrast, se=contrast.se + errors * contrast.se_mc_error) for errors in (-2, 2))
        one_sided = self.spec.one_sided and not self._has_other_sign(k)
        return len({reaches(self._adjusted(k, other, one_sided), self.spec.alpha) for other in shifted}) > 1


def _rank(contrast: Contrast) -> tuple[bool, bool, float]:
    """The clearest pair comes first, but one that is not comparable is reported only if all are."""
    return isnan(contrast.two_sided_p), not contrast.is_comparable, contrast.two_sided_p


def _with_groups_swapped(row: SensitivityRow) -> SensitivityRow:
    swapped = replace(row, group_1=row.group_2, group_2=row.group_1, difference=row.difference and -row.difference)
    return replace(swapped, estimate_1=row.estimate_2, estimate_2=row.estimate_1)
