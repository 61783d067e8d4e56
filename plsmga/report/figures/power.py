"""Power curves: each test's rejection rate against the size of the groups."""

from plsmga.findings.power import ENOUGH_POWER, headline_rows, mean_size
from plsmga.report.document import Figure
from plsmga.report.figures import canvas as draw
from plsmga.report.words import headline_name
from plsmga.tables import Row, distinct, grouped


def power_curves(alpha: float, rejections: list[Row]) -> list[Figure]:
    labelled = [row | {"label": headline_name(row["test"], row["parameter"])} for row in headline_rows(rejections)]
    with draw.style():
        return [_curves(alpha, str(name), rows) for (name,), rows in grouped(labelled, "distribution").items()]


def _curves(alpha: float, distribution: str, rows: list[Row]) -> Figure:
    labels = [label for (label,) in distinct(rows, "label")]
    scenarios = grouped(rows, "scenario")
    titles = [
        f"{name} ({'groups differ' if any(row['groups_differ'] for row in own) else 'false alarms'})"
        for (name,), own in scenarios.items()
    ]
    canvas, grid = draw.panels(
        titles, columns=2 if len(titles) in (1, 2, 4) else 3, height=150, legend=draw.Legend(labels)
    )
    for axes, own in zip(grid, scenarios.values(), strict=True):
        for level in (alpha, ENOUGH_POWER):
            axes.axhline(100 * level, color=draw.GREY, lw=0.7, ls=(0, (4, 3)))
        for (label,), cells in grouped(own, "label").items():
            points = sorted((mean_size(r["size"]), 100 * r["rate_adjusted"], 200 * r["se_adjusted"]) for r in cells)
            axes.errorbar(*zip(*points, strict=True), lw=1.2, elinewidth=0.7, **draw.series(labels.index(label)))
        axes.set(ylim=(-2, 104), xlabel="mean rows per group", ylabel="rejections, %")
        draw.few_ticks(axes.xaxis, 5)
    caption = (
        f"Rejection rates after adjustment on {distribution} data, with two Monte Carlo errors either way."
        " The dashed lines are alpha and 80%. A rate is power only for a test that holds its level; see the summary."
    )
    return draw.figure(canvas, f"power_{distribution}", "Power curves", caption)
