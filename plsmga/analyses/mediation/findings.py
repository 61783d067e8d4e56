"""What can make a type of mediation mislead."""

from collections.abc import Iterator
from itertools import pairwise

from plsmga.analyses.caveats import SkippedTests, untestable
from plsmga.analyses.estimates.draw_findings import sign_flips
from plsmga.analyses.estimates.fit_findings import SIGN_REMEDY
from plsmga.analyses.interface import Plan, Run
from plsmga.analyses.mediation.compute import MediationRow, obstacle
from plsmga.data.dataset import Dataset
from plsmga.document.caveat import Caveat, Seriousness
from plsmga.errors import listing
from plsmga.tables import Names


class MediationWithSignFlips(Caveat, seriousness=Seriousness.FEW_RESULTS_MISLEAD):
    """Sign flips among the bootstrap samples may be all that makes an interval include 0."""

    effects: tuple[tuple[str, str], ...]  # each with its group

    def message(self) -> str:
        cases = (f"{effect} in group {group}" for effect, group in self.effects)
        return (
            f"Do not report the type of mediation of {listing(cases, 3)}: its first or last construct has a sign flip"
            f" in some bootstrap samples, which can stretch an interval across 0. {SIGN_REMEDY}"
        )


class MediationWithFewSamples(Caveat, seriousness=Seriousness.INTERVALS_MISLEAD):
    def message(self) -> str:
        return (
            "The types of mediation rest on intervals whose limits are the most extreme draws, and which may be too"
            " short. Raise bootstrap.samples."
        )


class ModeratedMediationTypes(Caveat, is_note=True, topic="mediation"):
    effects: Names

    def message(self) -> str:
        return (
            f"For {listing(self.effects, 3)}, an interaction term changes a path, so the type is that at the"
            " moderator's mean in each group. It can be another at other values, or in a moderator's categories."
        )


def before_resampling(plan: Plan, _: Dataset) -> Iterator[Caveat]:
    if "mediation" in plan.study.spec.assess and (reason := obstacle(plan.study)):
        yield SkippedTests(("mediation",), reason)


def after_resampling(run: Run) -> Iterator[Caveat]:
    rows, model = [row for row in run.tables[MediationRow] if row.direct is not None], run.study.model
    yield from untestable(row for row in rows if row.type is None)
    if doubtful := rows_with_sign_flips(run):
        yield MediationWithSignFlips(tuple((row.parameter, row.group) for row in doubtful))
    if any(row.type and row.indirect_limits and row.indirect_limits.at_edge for row in rows):
        yield MediationWithFewSamples()
    moderated = {(model.constructs[j], model.constructs[to]) for factors, to in model.interactions for j in factors}
    if effects := [row.parameter for row in rows if moderated.intersection(_paths_behind(row))]:
        yield ModeratedMediationTypes(tuple(dict.fromkeys(effects)))


def _paths_behind(row: MediationRow) -> list[tuple[str, str]]:
    return [*pairwise(row.constructs), (row.constructs[0], row.constructs[-1])]


def rows_with_sign_flips(run: Run) -> list[MediationRow]:
    """A mediator's flip cancels in the product. Others pull an interval towards 0, so two that exclude it stand."""
    flips = (case for pooled in (False, True) for case in sign_flips(run.resamples, pooled=pooled))
    flipping = {(case.group, case.construct) for case in flips if case.procedure == "bootstrap" and case.is_notable}
    return [
        row
        for row in run.tables[MediationRow]
        if row.type in ("indirect_only", "direct_only", "none")
        and flipping & {(row.group, row.constructs[0]), (row.group, row.constructs[-1])}
    ]
