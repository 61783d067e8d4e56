"""The findings in words: first the answer, then what cannot be ruled out, and then what the answer rests on."""

from collections.abc import Iterator

from plsmga.data.dataset import ALL
from plsmga.findings.analysis import Findings
from plsmga.findings.caveats import SkippedTests, affects_all_results
from plsmga.report.sections.answer import answer, equivalent, not_ruled_out, other_tests
from plsmga.report.sections.assessments import htmt_text, prediction_text
from plsmga.report.sections.comparability import comparability
from plsmga.report.sections.measurement import measurement_text
from plsmga.report.sections.warnings import word_all
from plsmga.report.sections.whole_models import whole_models
from plsmga.report.text import in_words, p_phrase
from plsmga.report.words import pair_name, subject_name
from plsmga.runner.study import Study
from plsmga.tables import TEST_TABLES, Tables, select

ANSWER, MEASUREMENT = "Differences", "Measurement"
_IMPUTED = "The imputed values move every result with the seed; try other seeds."


def summarize(study: Study, findings: Findings, tables: Tables) -> list[tuple[str, str]]:
    """Each heading with its text."""
    parts = {"Caution": " ".join(word_all(filter(affects_all_results, findings.warnings)))}
    if tables.keys() & TEST_TABLES:
        parts |= _comparison(study, findings, tables)
    else:
        parts["Groups"] = " ".join(_no_comparison(study, findings, tables))
    parts |= {
        MEASUREMENT: measurement_text(findings.measurement, findings.unjudged, len(study.groups)),
        "Discriminant validity": htmt_text(study, tables.get("validity", [])),
        "Prediction": prediction_text(study, tables.get("prediction", [])),
        "Close calls": " ".join(_close_calls(findings)),
    }
    return [(heading, text) for heading, text in parts.items() if text]


def _comparison(study: Study, findings: Findings, tables: Tables) -> dict[str, str]:
    def lacking(test: str, *own_tables: str) -> str:
        if tables.keys() & own_tables:
            return "No decision was possible; see the warnings."
        skipped = (own for own in (*findings.warnings, *findings.notes) if isinstance(own, SkippedTests))
        reason = next((own.reason for own in skipped if test in own.tests), None)
        return f"Not tested: {reason}." if reason else f"Not tested; add {test} to tests."

    spec, effects = study.spec, findings.effects
    parts = {ANSWER: lacking("jackknife", "differences", "comparisons")}
    if effects:
        parts[ANSWER] = " ".join(answer(study, effects, findings))
        parts["Not ruled out"] = " ".join(not_ruled_out(spec, effects))
        parts["Equivalent"] = equivalent(spec, effects)
    return parts | {
        "Comparability": " ".join(comparability(spec, study.model, findings)) or lacking("micom", "invariance"),
        "Whole model": " ".join(whole_models(spec, findings, lacking("distance", "distances"))),
        "Other tests": other_tests(effects) if effects else "",
    }


def _no_comparison(study: Study, findings: Findings, tables: Tables) -> Iterator[str]:
    yield "No groups were compared."
    if len(study.groups) == 1:
        yield "To compare some, name their column in data.group."
    paths = [row for row in select(tables["estimates"], kind="path") if not (study.pooled and row["group"] == ALL)]
    if p := [row["p"] for row in paths if row["p"] is not None]:
        alpha = study.spec.alpha
        yield f"{sum(value <= alpha for value in p)} of {len(p)} path estimates have p <= {alpha:g}."


def _close_calls(findings: Findings) -> Iterator[str]:
    cases = [
        f"{subject_name(call.test, call.kind, call.parameter)} in {pair_name(call.pair)} ({p_phrase(call.p_adjusted)}"
        + (" over all constructs)" if call.kind in ("mean", "variance") else ")")
        for call in sorted(findings.close_calls_in_summary, key=lambda call: call.kind in ("mean", "variance"))
    ]
    if cases:
        yield f"Another seed could decide otherwise on {in_words(cases, 3)}. More samples would settle that."
    if findings.imputed:
        yield _IMPUTED
