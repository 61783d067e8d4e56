"""Permutation distributions with the observed value marked, and Q-Q plots of bootstrap draws."""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy.special import ndtr, ndtri

from plsmga.arrays import Floats
from plsmga.report.document import Figure
from plsmga.report.figures import canvas as draw
from plsmga.report.text import p_phrase
from plsmga.report.words import parameter_name
from plsmga.runner.evidence import Evidence
from plsmga.runner.model_tests import DISTANCES
from plsmga.runner.study import Samples
from plsmga.tables import Row, Tables, select

# A report stays readable, and quick to make; the tables hold the rest.
MOST_PANELS = 20
MOST_FIGURES = 16
# (title, observed, permuted)
Panel = tuple[str, float, Floats]


def permutation_plots(evidence: Evidence, tables: Tables) -> Iterator[Figure]:
    study = evidence.study
    sets = [study.groups] * (len(study.groups) > 2) + study.pairs
    for number, samples in enumerate(sets[:MOST_FIGURES]):
        found = [
            panel
            for panel in _panels(evidence, tables, samples)
            if len(panel[2]) and not np.isnan(panel[1] + panel[2].sum())
        ]
        if not found:
            continue
        canvas, grid = draw.panels([title for title, _, _ in found[:MOST_PANELS]], height=56)
        for axes, (_, observed, null) in zip(grid, found, strict=False):
            counts, edges = np.histogram(null.round(10), bins=36)
            axes.stairs(counts, edges, fill=True, color=draw.FAINT)
            axes.axvline(observed, color=draw.COLOURS[1], lw=1.8)
            axes.set_yticks([])
            axes.spines["left"].set_visible(False)
            draw.few_ticks(axes.xaxis)
        who = "All groups" if len(samples) > 2 else f"{samples[0].name} vs {samples[1].name}"
        caption = f"{who}: the permuted statistics (grey) and the observed one (line), with its unadjusted p."
        caption += _cut_note(len(found), "statistics") + (
            f" Only the first {MOST_FIGURES} comparisons are drawn." if number + 1 == MOST_FIGURES < len(sets) else ""
        )
        name = "permutations_" + (
            "all"
            if len(samples) > 2
            else "_".join(str([s.name for s in study.groups].index(s.name) + 1) for s in samples)
        )
        yield draw.figure(canvas, name, "Permutation distributions", caption, diagnostic=True)


def qq_plots(evidence: Evidence) -> Iterator[Figure]:
    study = evidence.study
    rows = study.compared if len(study.compared) else study.parameters.rows_of("path")
    names = study.names(rows[:MOST_PANELS])
    titles = [parameter_name(kind, label) for kind, label in zip(*names.values(), strict=True)]
    for g, sample in enumerate(study.groups[:MOST_FIGURES] if study.spec.bootstrap.samples else ()):
        draws = evidence.replicates("bootstrap", sample, rows[:MOST_PANELS])
        # Evenly spaced on the normal scale, so that the tails get as many points as the middle.
        z = np.linspace(-1, 1, 41) * ndtri(1 - 0.5 / draws.shape[1])
        canvas, grid = draw.panels(titles, height=70)
        for axes, own in zip(grid, draws, strict=True):
            axes.plot(z[[0, -1]], own.mean() + own.std(ddof=1) * z[[0, -1]], color=draw.INK, lw=0.7)
            axes.plot(z, np.quantile(own, ndtr(z)), ls="none", **draw.series(g, size=2.2))
            draw.few_ticks(axes.xaxis)
            draw.few_ticks(axes.yaxis)
        caption = (
            f"Group {sample.name}: quantiles of the bootstrap draws (up) against normal quantiles (across). The t tests"
            f" assume that the points follow the line.{_cut_note(len(rows), 'parameters')}"
        )
        yield draw.figure(canvas, f"qq_{g + 1}", "Are the bootstrap draws normal?", caption, diagnostic=True)


def _cut_note(count: int, what: str) -> str:
    return f" The first {MOST_PANELS} of {count:,} {what} are drawn." if count > MOST_PANELS else ""


def _panels(evidence: Evidence, tables: Tables, samples: Samples) -> Iterator[Panel]:
    pair = {"group_1": samples[0].name, "group_2": samples[1].name} if len(samples) == 2 else {"group_1": None}

    def panels(statistic: str, rows: Sequence[Row], titles: Sequence[str], first: int = 0) -> Iterator[Panel]:
        for index, (row, title) in enumerate(zip(rows, titles, strict=True), first):
            if row["p"] is not None:
                observed, null = evidence.permuted(statistic, samples)
                yield f"{title}, {p_phrase(row['p']).replace(' ', chr(0xA0))}", observed[index], null[index]

    for (matrix, distance), (statistic, index) in DISTANCES.items():
        if statistic != "geodesic_indicator":  # most of its draws are only bounds
            rows = select(tables.get("distances", []), matrix=matrix, distance=distance, **pair)
            yield from panels(statistic, rows, [f"{distance} distance of {matrix}s"] * len(rows), index)
    for table, test in (
        [("comparisons", "permutation"), ("comparisons", "studentized")]
        if len(samples) == 2
        else [("omnibus", "omnibus")]
    ):
        if rows := select(tables.get(table, []), test=test, **pair):
            yield from panels(test, rows, [parameter_name(row["kind"], row["parameter"]) for row in rows])
            break
    rows = select(tables.get("invariance", []), measure="compositional", **pair)
    yield from (
        panel
        for panel in panels("micom", rows, [f"MICOM c of {row['construct']}" for row in rows])
        if np.ptp(panel[2]) > 1e-9
    )
