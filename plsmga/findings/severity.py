"""Which caveats are warnings: those that could change a stated conclusion, one for each cause. The rest are notes."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

from plsmga.findings import caveats as c
from plsmga.findings.caveats import Caveat, Estimate, most_serious_first
from plsmga.findings.doubts import CLEAR_MARGIN, rare_dummies
from plsmga.findings.result_caveats import is_notable
from plsmga.resampling.groups import FittedGroup
from plsmga.runner.study import Study
from plsmga.runner.variants import p_with_equal_weights
from plsmga.tables import Row, Tables, rows_of_tests, select

# An R² that is biased by this much can move from one of the usual classes of explanatory power towards the next.
LARGE_BIAS = 0.1
# An interval excludes 0 narrowly if its nearer limit is within this share of its width.
NARROW_EXCLUSION = 0.25
# An item with a lower loading is usually dropped.
POOR_LOADING = 0.5
_DESCRIPTIVE_KINDS = ("loading", "weight", "r2", "r2_adjusted")
_ALWAYS_NOTES = (
    c.EmptyBenchmark, c.EmptyIntervals, c.FitOfUncorrectedFactors, c.LargeBlocks, c.ShortIntervals, c.UndefinedFit,
    c.UnlikeParts,
)  # fmt: skip


def warnings_and_notes(
    caveats: Sequence[Caveat], study: Study, tables: Tables, lead: str | None
) -> tuple[tuple[Caveat, ...], tuple[Caveat, ...]]:
    """`lead` is the test that the summary goes by. Before the resampling there is none, and there are no tables."""
    judge = _Judge(caveats, study, tables, lead)
    judged = [part for caveat in caveats for part in judge.parts_of(caveat)]
    warnings = most_serious_first(caveat for caveat, is_warning in judged if is_warning)
    return warnings, most_serious_first(caveat for caveat, is_warning in judged if not is_warning)


class _Judge:
    def __init__(self, caveats: Sequence[Caveat], study: Study, tables: Tables, lead: str | None) -> None:
        self.caveats, self.study, self.spec, self.tables, self.lead = caveats, study, study.spec, tables, lead
        self.found = [row for row in rows_of_tests(tables) if row["significant"]]
        self.estimates = {Estimate(r["group"], r["kind"], r["parameter"]): r for r in tables.get("estimates", [])}

    def parts_of(self, caveat: Caveat) -> Iterable[tuple[Caveat, bool]]:
        """A caveat that lists cases is split, so that a warning names only those that matter."""
        match caveat:
            case c.WeakConstruct() | c.MirroredResamples() | c.FailedResamples() if self._has_suspect_values:
                return [(caveat, False)]
            case c.MirroredResamples():
                return _split(caveat, "worst", lambda f: is_notable(f) and not self._has_a_cause(f.construct, f.group))
            case c.HeavyTails():
                return _split(caveat, "estimates", self._supports_a_conclusion)
            case c.LimitsAtEdge(method):
                return _split(caveat, "estimates", lambda estimate: self._narrowly_excludes_0(estimate, method))
            case c.BiasedR2(has_jackknife_interval=has_remedy):
                return _split(caveat, "biases", lambda case: case[1] >= LARGE_BIAS and not has_remedy)
        return [(caveat, self._is_warning(caveat))]

    def _is_warning(self, caveat: Caveat) -> bool:
        asked_for_tests = "tests" in self.spec.model_fields_set
        match caveat:
            case c.Straightliners(beyond_chance=beyond_chance) | c.DuplicateRows(beyond_chance=beyond_chance):
                return beyond_chance
            case c.WeakConstruct():
                return caveat in self._weak_in_results
            case c.MirroredGroups(construct, _, opposed_items):
                return bool(opposed_items) or construct not in self._of_type(c.WeakConstruct)
            case c.OpposedItems(construct):
                return construct not in self._of_type(c.MirroredGroups)
            case c.RareCategories(categories):
                return categories[0].is_reference or self._has_significant_dummy(categories[0].control)
            case c.BiasedWholes(wholes, groups):
                return any(self._is_only_narrowly_related(name, group) for name in wholes for group in groups)
            case c.SkippedTests(tests):
                return asked_for_tests or "htmt" in tests
            case c.TooFewPermutations(test):
                return asked_for_tests or test != "permutation"
            case c.PermutedMeasurement(tests, kinds):
                return any(row["test"] in tests and row["kind"] in kinds for row in self.found)
            case c.UnequalSizes(tests=tests, has_robust_test=has_robust_test):
                in_a_pair = {(row["kind"], row["parameter"]) for row in select(self.found, test=self.lead)}
                by_these = {(row["kind"], row["parameter"]) for row in self.found if row["test"] in tests}
                return not (has_robust_test and by_these <= in_a_pair)
            case c.NarrowBootstrapResults():
                return self.lead != "jackknife"
            case c.Unadjusted():
                return any(row["family"].size > 1 for row in self.found if "family" in row)
        return not isinstance(caveat, _ALWAYS_NOTES)

    def _of_type(self, kind: type[c.WeakConstruct | c.MirroredGroups | c.OpposedItems]) -> set[str]:
        return {caveat.construct for caveat in self.caveats if isinstance(caveat, kind)}

    @cached_property
    def _has_suspect_values(self) -> bool:
        """Missing codes that are taken for answers unsettle every construct, and must be mended first."""
        return any(isinstance(caveat, c.DataNote) and caveat.affects_all_results for caveat in self.caveats)

    @cached_property
    def _weak_in_results(self) -> list[c.WeakConstruct]:
        return [own for own in self.caveats if isinstance(own, c.WeakConstruct) and self._shows_in_results(own)]

    def _has_a_cause(self, construct: str, group: str) -> bool:
        """Whether another warning explains its sign flips and wide draws."""
        is_weak = any(own.construct == construct and group in own.groups for own in self._weak_in_results)
        return is_weak or construct in self._of_type(c.MirroredGroups) | self._of_type(c.OpposedItems)

    @cached_property
    def _constructs(self) -> dict[tuple[str, str], tuple[str, ...]]:
        parameters = self.study.parameters
        return {(p.kind, p.label): names for p, names in zip(parameters.all, parameters.constructs, strict=True)}

    def _rows_about(self, construct: str, kind: str, groups: Sequence[str]) -> Iterator[Row]:
        for key, row in self.estimates.items():
            if key.kind == kind and key.group in groups and construct in self._constructs[kind, key.parameter]:
                yield row

    def _paths_of(self, construct: str, groups: Sequence[str]) -> Iterator[Row]:
        return self._rows_about(construct, "path", groups)

    def _is_only_narrowly_related(self, construct: str, group: str) -> bool:
        """Then the bias of weights that were fitted to its neighbours could be all that makes its path significant."""
        smallest = min((row["p"] for row in self._paths_of(construct, [group]) if row["p"] is not None), default=1)
        return bool(self.spec.alpha / CLEAR_MARGIN < smallest <= self.spec.alpha)

    def _shows_in_results(self, weak: c.WeakConstruct) -> bool:
        """Unstable weights matter once they make a path significant, or give a poor loading, or a sign flip."""
        name, groups = weak.construct, weak.groups
        flips = (flips for own in self.caveats if isinstance(own, c.MirroredResamples) for flips in own.worst)
        loadings = self._rows_about(name, "loading", groups) if weak.cronbach_alpha is not None else ()
        # A difference that has sensitivity checks is judged by them.
        unchecked = [row for row in select(self.found, test=self.lead) if row.get("robust") is None]
        unchecked = [row for row in unchecked if row["group_1"] in groups or row["group_2"] in groups]
        return (
            name in self._of_type(c.MirroredGroups)
            or any(own.construct == name and own.group in groups and is_notable(own) for own in flips)
            or any(row["estimate"] < POOR_LOADING for row in loadings)
            or any(self._has_path_due_to_weights(name, sample) for sample in self.study.groups if sample.name in groups)
            or any(name in self._constructs[row["kind"], row["parameter"]] for row in unchecked)
        )

    def _has_path_due_to_weights(self, construct: str, sample: FittedGroup) -> bool:
        """Significant, but with equal weights not even one-sided."""
        rows = self._paths_of(construct, [sample.name])
        significant = {row["parameter"] for row in rows if row["p"] is not None and row["p"] <= self.spec.alpha}
        if not significant:
            return False
        links = zip(self.study.parameters.all, p_with_equal_weights(self.study, sample), strict=False)
        return any(link.label in significant and not p <= 2 * self.spec.alpha for link, p in links)

    def _supports_a_conclusion(self, estimate: Estimate) -> bool:
        """Whether it is an effect or is compared, and no other caveat explains its trouble."""
        stated = estimate.kind in ("path", "custom", "moderated_mediation", *self.spec.compared_kinds)
        constructs = self._constructs[estimate.kind, estimate.parameter]
        explained = any(self._has_a_cause(name, estimate.group) for name in constructs)
        return stated and (estimate.kind == "custom" or not explained)

    @cached_property
    def _intervals(self) -> dict[tuple[Estimate, str], Row]:
        return {(Estimate(r["group"], r["kind"], r["parameter"]), r["method"]): r for r in self.tables["intervals"]}

    def _narrowly_excludes_0(self, estimate: Estimate, method: str) -> bool:
        """Only then could a longer interval lead to another conclusion."""
        if estimate.kind in _DESCRIPTIVE_KINDS or not self._supports_a_conclusion(estimate):
            return False
        lower, upper = (self._intervals[estimate, method][side] for side in ("lower", "upper"))
        return bool(0 < max(lower, -upper) < NARROW_EXCLUSION * (upper - lower))

    def _has_significant_dummy(self, control: str) -> bool:
        rare = [own for own in rare_dummies(self.study) if own.parameter.startswith(f"{control} = ")]
        p_values = (self.estimates.get(own, {}).get("p") for own in rare)
        compared = (row["parameter"] for row in select(self.found, kind="control"))
        return any(p is not None and p <= self.spec.alpha for p in p_values) or any(
            name == own.parameter for name in compared for own in rare
        )


def _split(caveat: Caveat, field: str, matters: Callable[[Any], bool]) -> Iterator[tuple[Caveat, bool]]:
    for is_warning in (True, False):
        if cases := tuple(case for case in getattr(caveat, field) if matters(case) == is_warning):
            yield replace(caveat, **{field: cases}), is_warning
