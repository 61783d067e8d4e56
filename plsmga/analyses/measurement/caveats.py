"""What keeps the measurement model from being estimated or judged."""

from collections.abc import Iterator

from plsmga import limits
from plsmga.analyses.caveats import SkippedTests, untestable
from plsmga.analyses.interface import Plan, Run
from plsmga.analyses.measurement.findings import AT_LEAST
from plsmga.analyses.measurement.rows import QualityRow, ValidityRow
from plsmga.data.dataset import Dataset
from plsmga.document.caveat import Caveat, Seriousness
from plsmga.document.words import groups_name
from plsmga.errors import listing
from plsmga.pls.htmt import htmt_pairs
from plsmga.tables import Names


class WeakConstruct(Caveat):
    """A construct is related to no neighbour in some groups, so that its weights are unstable."""

    construct: str
    groups: Names
    cronbach_alpha: float | None = None  # the lowest in these groups, for Mode A
    seriousness, topic = Seriousness.ESTIMATES_UNSTABLE, "path"

    def message(self) -> str:
        scale = ""
        if (alpha := self.cronbach_alpha) is not None:
            judged = "is fine" if alpha >= AT_LEAST["cronbach_alpha"] else "is low too"
            scale = f" Its loadings and rho_A say nothing about the scale; Cronbach's alpha {judged} ({alpha:.2f})."
        return (
            f"The weights of {self.construct} are unstable in {groups_name(self.groups)}: its items show no clear"
            " relation to any construct that it shares a path with, so PLS fits them to noise. Its paths there tend"
            f" to be too large, and can change sign between resamples.{scale} Give {self.construct} mode: sum."
        )


class LargeBlocks(Caveat):
    constructs: Names
    topic, is_note = "reliability", True

    def message(self) -> str:
        most = limits.REVELLE_INDICATORS
        return f"Revelle's beta is left empty for {listing(self.constructs)}: the limit is {most} indicators."


def before_resampling(plan: Plan, dataset: Dataset) -> Iterator[Caveat]:
    model = plan.study.model
    if "htmt" in plan.study.spec.assess and not htmt_pairs(model):
        yield SkippedTests(("htmt",), "it needs two Mode A or sum constructs")
    if large := tuple(model.constructs[j] for j in model.multi_item("A") if model.sizes[j] > limits.REVELLE_INDICATORS):
        yield LargeBlocks(large)


def after_resampling(run: Run) -> Iterator[Caveat]:
    alphas = [row for row in run.tables[QualityRow] if row.measure == "cronbach_alpha"]
    for construct, groups in run.study.weak_constructs.items():
        values = (row.value for row in alphas if row.construct == construct and row.group in groups and row.value)
        yield WeakConstruct(construct, groups, min(values, default=None))
    if run.study.spec.bootstrap.samples:
        yield from untestable(row for row in run.tables[ValidityRow] if row.upper is None)
