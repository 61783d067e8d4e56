"""Prediction in words and tables, and its entry for the registry."""

from collections.abc import Callable, Iterator

from plsmga.analyses.interface import Analysis, Run, Table
from plsmga.analyses.prediction import compute
from plsmga.analyses.prediction.compute import CrossValidation, PredictionRow
from plsmga.document import apa
from plsmga.document.caveat import Caveat
from plsmga.document.section import Section, side_by_side
from plsmga.document.text import in_words, number
from plsmga.document.words import group_name
from plsmga.errors import listing
from plsmga.tables import grouped

REFERENCES = {
    "Shmueli et al. 2016": "Shmueli, G., Ray, S., Velasquez Estrada, J. M., & Chatla, S. B. (2016). The elephant in"
    " the room: Predictive performance of PLS models. *Journal of Business Research, 69*(10), 4552–4564.",
}


class EmptyBenchmark(Caveat, topic="prediction", is_note=True):
    indicators: tuple[tuple[str, str], ...]  # each with its group

    def message(self) -> str:
        names = listing((f"{indicator} in {group}" for indicator, group in self.indicators), 3)
        return f"The linear benchmark is left empty for {names}: its predictors are collinear in some fold."


def caveats(run: Run) -> Iterator[Caveat]:
    if empty := tuple((row.indicator, row.group) for row in run.tables[PredictionRow] if row.rmse_lm is None):
        yield EmptyBenchmark(empty)


def summary(run: Run) -> Iterator[tuple[str, str]]:
    if not (rows := run.tables[PredictionRow]):
        return
    by_group = grouped(rows, lambda row: row.group)
    indicators = max(map(len, by_group.values()))

    def counts(is_hit: Callable[[PredictionRow], bool]) -> str:
        hits = [sum(map(is_hit, of_group)) for of_group in by_group.values()]
        if len(set(hits)) == 1:
            return f"{hits[0]} of {indicators} indicators" + (" in every group" if len(hits) > 1 else "")
        each = in_words(f"{count} in {group_name(name)}" for count, name in zip(hits, by_group, strict=True))
        return f"some of the {indicators} indicators ({each})"

    benchmark = "The linear benchmark could not be computed for all of them."
    if all(row.rmse_lm is not None for row in rows):
        benchmark = f"The RMSE is below the linear model's for {counts(_beats_linear_model)}."
    yield "Prediction", f"Q²predict is above 0 for {counts(lambda row: (row.q2_predict or 0) > 0)}. {benchmark}"


def _beats_linear_model(row: PredictionRow) -> bool:
    return row.rmse is not None and row.rmse_lm is not None and row.rmse < row.rmse_lm


def prediction_section(run: Run) -> Section:
    rows = run.tables[PredictionRow]
    entries = (((r.indicator,), r.group, [number(r.q2_predict), number(r.rmse), number(r.rmse_lm)]) for r in rows)
    title, note = "Out-of-sample prediction", "Q² above 0 beats the mean; an RMSE below LM beats the linear model."
    return side_by_side(title, run.study.reported_names, ["Q²", "RMSE", "LM"], entries, note, "prediction")


def methods(run: Run) -> Iterator[str]:
    designs = sorted({_design(job) for job in run.plan.jobs if isinstance(job, CrossValidation)})
    yield f"Prediction was assessed by PLSpredict (Shmueli et al. 2016; {' or, in smaller groups, '.join(designs)})."
    if run.study.model.consistent:
        yield "Composite scores, without PLSc's correction, were used for PLSpredict."


def _design(job: CrossValidation) -> str:
    if job.folds == job.clusters:
        return "leave-one-out"
    return f"{job.folds} folds" + (f", {job.count} repetitions" if job.count > 1 else "")


PREDICTION = Analysis(
    chapter="prediction",
    tables=(Table(PredictionRow, compute.prediction_rows, lambda plan: plan.study.spec.cross_validation),),
    jobs=compute.jobs,
    caveats=caveats,
    summary=summary,
    sections=lambda run: [prediction_section(run)],
    paper=lambda run: [apa.restyled(prediction_section(run), "Out-of-Sample Prediction")],
    methods=methods,
    references=REFERENCES,
)
