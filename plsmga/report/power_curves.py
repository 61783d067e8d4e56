"""Power curves: how often each hypothesis is supported and each test rejects, against the size of the groups."""

from fractions import Fraction

from matplotlib.axes import Axes

from plsmga.document.figures import canvas as draw
from plsmga.document.section import Figure
from plsmga.simulation.findings import ENOUGH_POWER, headline_rows, mean_size
from plsmga.simulation.rows import PowerRow, RejectionRow
from plsmga.tables import grouped


def power_curves(alpha: float, rejections: list[RejectionRow]) -> list[Figure]:
    by_distribution = grouped(headline_rows(rejections), lambda row: row.distribution)
    with draw.style():
        return [_curves(alpha, name, rows) for name, rows in by_distribution.items()]


def hypothesis_curves(alpha: float, power: list[PowerRow]) -> list[Figure]:
    by_distribution = grouped(power, lambda row: row.distribution)
    with draw.style():
        return [_of_hypotheses(alpha, name, rows) for name, rows in by_distribution.items()]


def _of_hypotheses(alpha: float, distribution: str, rows: list[PowerRow]) -> Figure:
    names, scenarios = list(dict.fromkeys(row.name for row in rows)), grouped(rows, lambda row: row.scenario)
    canvas, grid = _panels(alpha, list(scenarios), names, "supported, %")
    for axes, of_scenario in zip(grid, scenarios.values(), strict=True):
        lines = grouped(of_scenario, lambda r: (r.name, r.is_power, _proportions(r.size)))
        for (name, is_power, _), cells in lines.items():
            sizes, rates, errors = zip(
                *sorted((mean_size(r.size), 100 * r.rate, 200 * r.se) for r in cells), strict=True
            )
            look = draw.series(names.index(name))
            if not is_power:
                look.update(ls=":", markerfacecolor="white")
            axes.errorbar(sizes, rates, errors, lw=1.2, elinewidth=0.7, **look)
    caption = (
        f"How often each hypothesis is supported after adjustment on simulated {distribution} data, by scenario, with"
        " two Monte Carlo errors either way. A dotted line with open markers is no power, as where the hypothesis is"
        " false. Lines join only sizes whose groups have the same proportions. The dashed lines are alpha and 80%."
    )
    title = f"Support for the Hypotheses on {distribution.capitalize()} Data"
    return draw.figure(canvas, f"hypotheses_{distribution}", "Power curves", caption, title=title)


def _proportions(size: str) -> tuple[Fraction, ...]:
    """Each group's rows over the first's; nothing if they are all equal."""
    rows = list(map(int, size.split("/")))
    return tuple(Fraction(n, rows[0]) for n in rows) if len(set(rows)) > 1 else ()


def _panels(alpha: float, titles: list[str], labels: list[str], rate: str) -> tuple[draw.Canvas, list[Axes]]:
    columns = {1: 1, 2: 2, 4: 2}.get(len(titles), 3)
    canvas, grid = draw.panels(titles, columns=columns, height=150, legend=draw.Legend(labels))
    for axes in grid:
        for level in (alpha, ENOUGH_POWER):
            axes.axhline(100 * level, color=draw.GREY, lw=0.7, ls=(0, (4, 3)))
        axes.set(ylim=(-2, 104), xlabel="mean rows per group", ylabel=rate)
        draw.few_ticks(axes.xaxis, 5)
    return canvas, grid


def _curves(alpha: float, distribution: str, rows: list[RejectionRow]) -> Figure:
    labels = list(dict.fromkeys(row.label for row in rows))
    scenarios = grouped(rows, lambda row: row.scenario)
    titles = [
        f"{name} ({'groups differ' if any(row.groups_differ for row in of_scenario) else 'false alarms'})"
        for name, of_scenario in scenarios.items()
    ]
    canvas, grid = _panels(alpha, titles, labels, "rejections, %")
    for axes, of_scenario in zip(grid, scenarios.values(), strict=True):
        for label, cells in grouped(of_scenario, lambda row: row.label).items():
            points = sorted((mean_size(r.size), 100 * r.rate_adjusted, 200 * r.se_adjusted) for r in cells)
            sizes, rates, errors = zip(*points, strict=True)
            axes.errorbar(sizes, rates, errors, lw=1.2, elinewidth=0.7, **draw.series(labels.index(label)))
    caption = (
        f"Rejection rates after adjustment on {distribution} data, with two Monte Carlo errors either way."
        " The dashed lines are alpha and 80%. A rate is power only for a test that holds its level; see the summary."
    )
    title = f"Rejection Rates on {distribution.capitalize()} Data"
    return draw.figure(canvas, f"power_{distribution}", "Power curves", caption, title=title)
