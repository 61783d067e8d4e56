"""The model's fit in words and tables, and its entry for the registry."""

from collections.abc import Collection, Iterator

from plsmga.analyses.fit import compute, findings
from plsmga.analyses.fit.compute import FitRow
from plsmga.analyses.interface import Analysis, Run, Table
from plsmga.document import apa
from plsmga.document.section import Section, side_by_side
from plsmga.document.text import confidence, number, p_value

REFERENCES = {
    "Bollen and Stine 1992": "Bollen, K. A., & Stine, R. A. (1992). Bootstrapping goodness-of-fit measures in"
    " structural equation models. *Sociological Methods & Research, 21*(2), 205–229.",
}
_NAMES = {"srmr": "SRMR", "d_uls": "d_ULS", "d_g": "d_G", "chi2": "chi²", "nfi": "NFI"}


def fit_section(run: Run, measures: Collection[str] = _NAMES) -> Section:
    study, rows = run.study, [row for row in run.tables[FitRow] if row.measure in measures]
    columns, note = ["value"], ""
    if any(row.p is not None for row in rows):
        level = confidence(study.spec.alpha)
        columns += [level, "p"]
        note = f"Where the model holds, {level} of bootstrap samples lie below the second number; a low p means misfit."
    if study.model.interactions or study.model.controls:
        note += " Interaction terms and controls are left out."
    cells = ([number(row.value), number(row.null_upper), p_value(row.p)] for row in rows)
    entries = (((row.model, _NAMES[row.measure]), row.group, of_row) for row, of_row in zip(rows, cells, strict=True))
    return side_by_side("Model fit", study.reported_names, columns, entries, note.strip(), "fit")


def methods(run: Run) -> Iterator[str]:
    model = run.study.model
    if any(job.procedure == "fit" for job in run.plan.jobs):
        scope = ", without interaction terms and controls" if model.interactions or model.controls else ""
        yield (
            "The fit of the saturated and the estimated model was tested by a bootstrap (Bollen and Stine"
            f" 1992){scope}."
        )


FIT = Analysis(
    chapter="fit",
    tables=(Table(FitRow, compute.fit_rows, lambda plan: "fit" in plan.study.spec.assess),),
    jobs=compute.jobs,
    caveats=findings.after_resampling,
    page=lambda run: [fit_section(run, ["srmr"])],
    sections=lambda run: [fit_section(run)],
    paper=lambda run: [apa.restyled(fit_section(run), "Model Fit")],
    methods=methods,
    references=REFERENCES,
)
