from plsmga.analyses.interface import Analysis, Table
from plsmga.analyses.prediction import compute, words
from plsmga.analyses.prediction.rows import PredictionRow
from plsmga.document import apa

PREDICTION = Analysis(
    chapter="prediction",
    tables=(Table(PredictionRow, compute.prediction_rows, lambda plan: plan.study.spec.cross_validation),),
    jobs=compute.jobs,
    caveats=words.caveats,
    summary=words.summary,
    sections=lambda run: [words.prediction_section(run)],
    paper=lambda run: [apa.restyled(words.prediction_section(run), "Out-of-Sample Prediction")],
    methods=words.methods,
    references=words.REFERENCES,
)
