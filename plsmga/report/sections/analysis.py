"""Puts together the document of one analysis."""

from collections.abc import Mapping
from functools import cache, partial

from plsmga.data.dataset import Dataset
from plsmga.findings.analysis import find_all
from plsmga.findings.effects import Effects
from plsmga.report.document import Document, Figure
from plsmga.report.sections.answer import differences_table
from plsmga.report.sections.checks import checks_section, with_checks
from plsmga.report.sections.comparisons import comparison_sections
from plsmga.report.sections.groups import data_section, group_sections
from plsmga.report.sections.methods import methods_paragraph
from plsmga.report.sections.page import page_sections, rows_text
from plsmga.report.sections.paper.results import paper_sections
from plsmga.report.sections.references import references_of
from plsmga.report.sections.shown import shown_tables, with_notes
from plsmga.report.sections.summary import ANSWER, MEASUREMENT, summarize
from plsmga.report.sections.warnings import word_all
from plsmga.runner.analysis import Analysis
from plsmga.runner.checks import run_checks
from plsmga.spec.load import LoadedSpec
from plsmga.store.record import spec_record


def analysis_document(
    loaded: LoadedSpec, dataset: Dataset, analysis: Analysis, timings: Mapping[str, float]
) -> Document:
    study, tables = analysis.plan.study, analysis.tables
    checks = run_checks(loaded.spec, loaded.source, tables)
    findings = find_all(analysis, dataset)
    warnings, notes = word_all(findings.warnings), word_all(findings.notes)
    record = spec_record(loaded, dataset.digests) | {
        "groups": [
            {
                "group": g.name,
                "rows_read": g.read,
                "rows_used": g.used,
                "dropped": g.dropped,
                "cells_filled": g.filled_cells,
            }
            | (
                {"units": g.design.clusters(g.used), "shared_units": dataset.shared_clusters(g)}
                if loaded.spec.data.id
                else {}
            )
            | ({"effective_size": g.design.effective_size(g.used)} if loaded.spec.data.weight else {})
            for g in dataset.groups
        ],
        "rows_in_no_group": dataset.ungrouped,
        "sign_flips": [
            {"procedure": procedure, "groups": groups, "construct": construct, "resamples": int(count)}
            for (procedure, groups), draws in analysis.evidence.draws.items()
            for construct, count in zip(study.model.constructs, draws.flips, strict=True)
            if count
        ],
        "warnings": warnings,
        "notes": notes,
        "timings": {step: round(seconds, 3) for step, seconds in timings.items()},
    }
    shown, page_opening = shown_tables(study, tables, findings), [("Rows used", rows_text(dataset))]
    sections = [
        data_section(dataset),
        *group_sections(study, shown),
        *comparison_sections(study, shown),
        checks_section(checks),
    ]
    summary, table = summarize(study, findings, tables), differences_table(study, findings.effects)
    methods = methods_paragraph(analysis, dataset, findings)
    return Document(
        title=loaded.name,
        tables=with_checks(tables, checks),
        record=record,
        inputs=[*filter(None, [loaded.path]), *dataset.paths],
        sections=with_notes(sections, findings.notes),
        page=with_notes([*page_sections(study, shown, findings), checks_section(checks)], findings.notes),
        opening=page_opening + [(heading, text) for heading, text in summary if heading == MEASUREMENT],
        paper=partial(paper_sections, study, dataset, shown, findings),
        summary=summary,
        summary_tables={ANSWER: table} if table else {},
        methods=methods,
        references=references_of(methods),
        findings=findings,
        warnings=warnings,
        notes=notes,
        checks=checks,
        figures=cache(partial(_figures, analysis, findings.effects)),
    )


def _figures(analysis: Analysis, effects: Effects | None) -> list[Figure]:
    from plsmga.report.figures.analysis import analysis_figures  # Matplotlib is slow to import

    return analysis_figures(analysis, effects)
