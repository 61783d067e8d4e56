from plsmga.analyses.interface import Analysis
from plsmga.analyses.sample import findings, methods, words

SAMPLE = Analysis(
    chapter="sample",
    caveats_before_resampling=findings.sample_caveats,
    sections=lambda run: [words.rows_section(run.dataset)],
    paper=words.paper,
    methods=methods.sentences,
    references=methods.REFERENCES,
)
