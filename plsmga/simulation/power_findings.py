"""From each hypothesis' rates to the smallest size that gives it enough power, and what qualifies that answer."""

from collections.abc import Iterable
from dataclasses import replace
from math import sqrt

from plsmga.simulation.findings import ENOUGH_POWER, TOLERABLE_LEVEL, HypothesisPower, is_too_high, mean_size
from plsmga.simulation.rows import PowerRow
from plsmga.tables import Names, grouped


def read_power(rows: list[PowerRow], alpha: float) -> tuple[HypothesisPower, ...]:
    too_high = [row for row in rows if not _is_real(row) and is_too_high(row.rate, row.runs, alpha)]
    liberal = {(row.name, row.distribution, row.size) for row in too_high if row.rate > TOLERABLE_LEVEL * alpha}
    found = []
    for key, of_sizes in grouped(rows, lambda row: (row.scenario, row.distribution, row.name)).items():
        by_size = sorted(of_sizes, key=lambda row: (mean_size(row.size), -row.rate))
        true = list(filter(_is_real, by_size))
        powered = [row for row in true if (row.name, row.distribution, row.size) not in liberal]
        first = next((row for row in powered if row.rate >= ENOUGH_POWER), None)
        larger = powered[powered.index(first) :] if first else []
        found.append(
            HypothesisPower(
                *key,
                size=first.size if first else None,
                powered=_sizes(powered),
                close=_sizes(filter(_is_close, powered)),
                short_though_larger=_sizes(row for row in larger if row.rate < ENOUGH_POWER),
                not_true=_sizes(row for row in by_size if not row.is_true),
                too_high=_sizes(row for row in by_size if row in too_high and not row.is_true),
                liberal=_sizes(row for row in true if row not in powered),
                true_only_as_estimated=_sizes(row for row in by_size if row.is_true and row not in true),
            )
        )
    return tuple(found)


def with_power_marked(rows: list[PowerRow], alpha: float) -> list[PowerRow]:
    powered = {(found.scenario, found.distribution, found.name): found.powered for found in read_power(rows, alpha)}
    return [replace(row, is_power=row.size in powered[row.scenario, row.distribution, row.name]) for row in rows]


def _is_real(row: PowerRow) -> bool:
    """Support for what only measurement error or pooling makes true is nothing to plan for."""
    return row.is_true and row.is_true_as_stated is not False


def _is_close(row: PowerRow) -> bool:
    """By the error of a rate that is just enough, since that of a rate of 100% is 0 however few the runs."""
    return abs(row.rate - ENOUGH_POWER) < 2 * sqrt(ENOUGH_POWER * (1 - ENOUGH_POWER) / row.runs)


def _sizes(rows: Iterable[PowerRow]) -> Names:
    return tuple(row.size for row in rows)
