from plsmga.analyses.fit import caveats, compute, words
from plsmga.analyses.fit.rows import FitRow
from plsmga.analyses.interface import Analysis, Table
from plsmga.document import apa

FIT = Analysis(
    chapter="fit",
    tables=(Table(FitRow, compute.fit_rows, lambda plan: "fit" in plan.study.spec.assess),),
    jobs=compute.jobs,
    caveats=caveats.after_resampling,
    page=lambda run: [words.fit_section(run, ["srmr"])],
    sections=lambda run: [words.fit_section(run)],
    paper=lambda run: [apa.restyled(words.fit_section(run), "Model Fit")],
    methods=words.methods,
    references=words.REFERENCES,
)
