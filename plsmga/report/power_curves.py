"""Power curves: each test's rejection rate against the size of the groups."""

from plsmga.document.figures import canvas as draw
from plsmga.document.section import Figure
from plsmga.simulation.findings import ENOUGH_POWER, headline_rows, mean_size
from plsmga.simulation.rows import RejectionRow
from plsmga.tables import grouped


def power_curves(alpha: float, rejections: list[RejectionRow]) -> list[Figure]:
    by_distribution = grouped(headline_rows(rejections), lambda row: row.distribution)
    with draw.style():
        return [_curves(alpha, name, rows) for name, rows in by_distribution.items()]


def _curves(alpha: float, distribution: str, rows: list[RejectionRow]) -> Figure:
    labels = list(dict.fromkeys(row.label for row in rows))
    scenarios = grouped(rows, lambda row: row.scenario)
    titles = [
        f"{name} ({'groups differ' if any(row.groups_differ for row in of_scenario) else 'false alarms'})"
        for name, of_scenario in scenarios.items()
    ]
    columns = 2 if len(titles) in (1, 2, 4) else 3
    canvas, grid = draw.panels(titles, columns=columns, height=150, legend=draw.Legend(labels))
    for axes, of_scenario in zip(grid, scenarios.values(), strict=True):
        for level in (alpha, ENOUGH_POWER):
            axes.axhline(100 * level, color=draw.GREY, lw=0.7, ls=(0, (4, 3)))
        for label, cells in grouped(of_scenario, lambda row: row.label).items():
            points = sorted((mean_size(r.size), 100 * r.rate_adjusted, 200 * r.se_adjusted) for r in cells)
            sizes, rates, errors = zip(*points, strict=True)
            axes.errorbar(sizes, rates, errors, lw=1.2, elinewidth=0.7, **draw.series(labels.index(label)))
        axes.set(ylim=(-2, 104), xlabel="mean rows per group", ylabel="rejections, %")
        draw.few_ticks(axes.xaxis, 5)
    caption = (
        f"Rejection rates after adjustment on {distribution} data, with two Monte Carlo errors either way."
        " The dashed lines are alpha and 80%. A rate is power only for a test that holds its level; see the summary."
    )
    title = f"Rejection Rates on {distribution.capitalize()} Data"
    return draw.figure(canvas, f"power_{distribution}", "Power curves", caption, title=title)
