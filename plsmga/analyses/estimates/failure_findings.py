"""Resamples that could not be fitted, where they were too few to stop the run."""

from collections.abc import Iterator
from dataclasses import dataclass

from plsmga.document.caveat import Caveat, Seriousness
from plsmga.document.words import groups_name
from plsmga.errors import listing
from plsmga.study.failures import Cause, causes, describe_causes
from plsmga.study.resampling_results import ResamplingResults
from plsmga.tables import Names

# A smaller share of failed resamples is only counted in resamples.csv.
NOTABLE_FAILURES = 0.01


@dataclass(frozen=True)
class Loss:
    procedure: str
    groups: Names
    share: float
    causes: tuple[Cause, ...]


class FailedResamples(Caveat, seriousness=Seriousness.FEW_RESULTS_MISLEAD):
    losses: tuple[Loss, ...]

    def message(self) -> str:
        cases = (
            f"{loss.share:.1%} in the {loss.procedure} of {groups_name(loss.groups)} ({describe_causes(loss.causes)})"
            for loss in self.losses
        )
        return f"Some resamples failed and were dropped: {listing(cases, 3)}. resamples.csv counts them all."


class IncompleteJackknife(Caveat, seriousness=Seriousness.FEW_RESULTS_MISLEAD):
    group: str
    causes: tuple[Cause, ...]
    usable: bool

    def message(self) -> str:
        effect = "That is too many, so the tests, intervals and verdicts that need them are left empty."
        return (
            f"In group {self.group}, some of the jackknife's leave-one-out fits failed"
            f" ({describe_causes(self.causes)})."
            f" {'They are dropped, so its variances there may be too small.' if self.usable else effect}"
        )


def failure_caveats(resamples: ResamplingResults) -> Iterator[Caveat]:
    model, losses = resamples.study.model, []
    for (procedure, groups), draws in resamples.draws.items():
        # The row that a fit cannot do without is the one that would have moved it most, so even one matters.
        if procedure == "jackknife" and draws.failures:
            usable = not draws.too_many_failed(resamples.study.spec.max_failed)
            yield IncompleteJackknife(groups[0], causes(model, draws), usable)
        elif draws.failed_share > NOTABLE_FAILURES:
            losses.append(Loss(procedure, groups, draws.failed_share, causes(model, draws)))
    if losses:
        yield FailedResamples(tuple(losses))
