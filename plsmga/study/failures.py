"""Why resamples failed, by name, and when so many did that the run must stop."""

from dataclasses import dataclass

import numpy as np

from plsmga.data.dataset import ALL
from plsmga.errors import EstimationError, listing, quoted
from plsmga.pls.model import Model
from plsmga.pls.status import NO_CULPRIT, Status
from plsmga.resampling.job import Draws, Job

# What each cause is called, how its culprit is joined to that, and its remedy.
_WORDS = {
    "constant_indicator": ("a constant indicator", ": ", "Remove or merge rare items or categories."),
    "singular": ("a singular system", " at ", "Remove collinear or rare Mode B indicators, or use larger groups."),
    "not_converged": ("no convergence", " of ", "Raise model.max_iterations, or try another model.scheme."),
    "inadmissible": ("an inadmissible solution", " for ", "Set model.consistent: false."),
}


@dataclass(frozen=True)
class Cause:
    status: str  # a column of resamples.csv
    resamples: int
    culprits: tuple[str, ...]  # indicators or constructs, the most frequent first


def causes(model: Model, draws: Draws) -> tuple[Cause, ...]:
    reasons = []
    for status in sorted({failure.status for failure in draws.failures}):
        names = model.columns if status == Status.constant_indicator else model.constructs
        ranked = sorted((-count, culprit) for (why, culprit), count in draws.failures.items() if why == status)
        culprits = tuple(names[culprit] for _, culprit in ranked if culprit != NO_CULPRIT)
        reasons.append(Cause(status.name, draws.failed_by(status), culprits))
    return tuple(reasons)


def describe_causes(reasons: tuple[Cause, ...]) -> str:
    def in_words(cause: Cause) -> str:
        words, joint, _ = _WORDS[cause.status]
        return f"{cause.resamples:,} for {words}" + (joint + listing(cause.culprits, 3) if cause.culprits else "")

    return "; ".join(map(in_words, reasons))


def check_failures(job: Job, procedure: str, draws: Draws, max_failed: float, against_pooling: str) -> None:
    """Stops the run if too many resamples failed. An optional procedure only loses its own results."""
    if not draws.too_many_failed(max_failed) or job.is_optional(procedure):
        return
    reasons = causes(job.model, draws)
    main = max(reasons, key=lambda cause: cause.resamples)
    rare = f" {_rarity(job, main.culprits[0])}" if main.status == Status.constant_indicator.name else ""
    lenient = f"Or raise max_failed from {max_failed:g}, knowing that the rest are then a selected sample."
    if against_pooling and job.group_names == (ALL,):
        lenient += f" The groups' relations can also cancel when they are pooled; then {against_pooling}."
    raise EstimationError.of(
        f"Too many resamples failed in the {procedure} of {listing(map(quoted, job.group_names))}:"
        f" {draws.failures.total():,} of {draws.requested:,} ({describe_causes(reasons)}).{rare}",
        f"{_WORDS[main.status][2]} {lenient if draws.used > 1 else 'Fewer than two are left.'}",
    )


def _rarity(job: Job, indicator: str) -> str:
    columns = {g.name: g.rows[:, job.model.columns.index(indicator)] for g in job.groups}
    deviating, group = min((int(np.count_nonzero(x != np.median(x))), name) for name, x in columns.items())
    return f"In group {quoted(group)}, {indicator} has the same value in all but {deviating} row(s)."
