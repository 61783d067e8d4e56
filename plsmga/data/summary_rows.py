"""Rows of means, totals and the like, which spreadsheets have above or under the answers."""

import re
import warnings
from collections.abc import Sequence

import numpy as np

from plsmga.arrays import Flags, Floats, Ints
from plsmga.data.numbers import distinct_cells, is_word, plain_numbers
from plsmga.data.table import Table
from plsmga.errors import listing, quoted
from plsmga.spec.spelling import folded, yaml_list, yaml_scalar

MOST_SUMMARY_ROWS = 10
# With more rows, parsing them all again costs seconds, and one row moves no estimate.
MOST_ROWS = 200_000
# A row is a statistic if a respondent would match it with a smaller probability than this.
BEYOND_CHANCE = 1e-4
_NAMED = re.compile(
    r"((grand|overall|sub|column) ?)?(means?|averages?|avg|s\.d|st(d|andard)?\.? ?(dev(iation)?|err(or)?)?|variance|"
    r"median|mode|sum|totals?|minimum|maximum|count|skew(ness)?|kurt(osis)?|mittelwert|standardabweichung|summe|"
    r"gesamt|moyenne|écart.type|media|promedio)[.:]?"
)
# These can be first names or answers too, so they count only beside the right values.
_NAMED_OR_NOT = re.compile(r"(min|max|n|m|se|sd|var|mw)[.:]?")


def drop_summary_rows(table: Table, indicators: Sequence[str]) -> None:
    """Drops rows of statistics above and under the answers, if the first is labelled as one or is no chance match."""
    if not 6 < len(table.lines) <= MOST_ROWS:
        return
    values = np.column_stack([_numbers(table, name) for name in indicators])
    kept = np.arange(len(values))
    for _side in ("under", "above"):
        count, what = _trailing_summary(values[kept], _are_named(table, kept[-MOST_SUMMARY_ROWS:]))
        if count:
            lines = table.lines[np.sort(kept[-count:])]
            rows = f"row {lines[0]} holds" if count == 1 else f"rows {lines[0]} to {lines[-1]} hold"
            table.warnings.append(f"{table.file}: {rows} the {what} of each column, and no respondent; left out.")
        kept = kept[: len(kept) - count][::-1]
    if len(kept) < len(values):
        table.keep(kept)


def suspected_summary_rows(table: Table, values: Floats) -> list[str]:
    """Warns of rows in use that may hold statistics, wherever they are."""
    messages = []
    if table.first_cells is not None and len(values) <= MOST_ROWS:
        rows, cells = distinct_cells(table.first_cells)
        named = np.array([isinstance(cell, str) and bool(_NAMED.fullmatch(folded(cell))) for cell in cells], dtype=bool)
        suspects = np.flatnonzero(named[rows] & ~np.isnan(values).all(axis=1))
        # Where the column is one of answers, such as a state or a level, such a word can be one too.
        if 0 < len(suspects) < len(rows) / 5 and len(cells) > len(rows) / 2:
            labels = list(dict.fromkeys(str(cell).strip() for cell in table.first_cells[suspects]))
            remedy = f"{{{yaml_scalar(table.header[0])}: {{not: {yaml_list(labels)}}}}}"
            messages.append(
                f"{table.file}: {len(suspects):,} row(s) start with {listing(map(quoted, labels))}, first row"
                f" {table.lines[suspects[0]]}, but are used as respondents. To leave them out, "
                + (f"set data.where: {remedy}." if table.header[0] else "delete them.")
            )
    fractions = np.nan_to_num(values % 1) != 0
    odd = np.flatnonzero(fractions.mean(axis=1) > 0.75)
    if not messages and values.shape[1] > 2 and 0 < len(odd) < len(values) / 10 and fractions.any(axis=1).mean() < 0.1:
        messages.append(
            f"{table.file}: {len(odd):,} row(s) hold fractions where the others hold whole numbers, first row"
            f" {table.lines[odd[0]]}. They are used as respondents; if they are means, leave them out with data.where."
        )
    return messages


def _numbers(table: Table, name: str) -> Floats:
    values = plain_numbers(table.columns[name], ".")
    if np.isinf(values).any():
        values = np.where(np.isinf(values), plain_numbers(table.columns[name], ","), values)
    return np.where(np.isinf(values), np.nan, values)


def _are_named(table: Table, rows: Ints) -> Flags:
    """Which rows start with a statistic's name that occurs once. Among categories, short names like SD don't count."""
    if table.first_cells is None:
        return np.zeros(len(rows), dtype=bool)
    of_row, cells = distinct_cells(table.first_cells)
    uses, categories = np.bincount(of_row), sum(map(is_word, cells[:1000])) > MOST_SUMMARY_ROWS
    categories = categories or any(is_word(cells[k]) for k in np.flatnonzero(uses > 1)[:1000])
    words = [folded(str(cells[k])) if uses[k] == 1 else "" for k in of_row[rows]]
    return np.array([bool(_NAMED.fullmatch(w) or (not categories and _NAMED_OR_NOT.fullmatch(w))) for w in words])


def _trailing_summary(values: Floats, named: Flags) -> tuple[int, str]:
    """How many of the last rows hold statistics of all earlier rows, and the names of those statistics."""
    for count in range(min(MOST_SUMMARY_ROWS, len(values) - 5), 0, -1):
        body, tail, tail_named = values[:-count], values[-count:], named[-count:]
        if not tail_named[0] and not _could_be_telling(tail[0], body):
            continue
        statistics = _statistics(body)
        what, chance = _statistic_in(tail[0], statistics)
        if what and (tail_named[0] or (chance < BEYOND_CHANCE and what not in ("minimum", "maximum", "median"))):
            names = [_statistic_in(row, statistics)[0] for row in tail]
            if ((np.array(names) != "") | tail_named | np.isnan(tail).all(axis=1)).all():
                return count, " and ".join(dict.fromkeys(filter(None, names)))
    return 0, ""


def _could_be_telling(row: Floats, body: Floats) -> bool:
    """Whether the row has a fraction or a value beyond the others' range. If not, it may well be a respondent."""
    return bool((row % 1 > 0).any() or (np.abs(row) > np.nan_to_num(np.abs(body)).max(axis=0)).any())


def _statistics(body: Floats) -> list[tuple[str, Floats]]:
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")  # of a column without numbers
        count, total = (~np.isnan(body)).sum(axis=0).astype(float), np.nansum(body, axis=0)
        of_all = np.sqrt(np.nansum((body - total / count) ** 2, axis=0) / count)
        sd = of_all * np.sqrt(count / (count - 1))
        return [
            ("standard deviation", sd),
            ("standard deviation", of_all),
            ("mean", total / count),
            ("variance", sd**2),
            ("variance", of_all**2),
            ("standard error", sd / np.sqrt(count)),
            ("sum", total),
            ("count", count),
            ("minimum", np.fmin.reduce(body)),
            ("maximum", np.fmax.reduce(body)),
            ("median", (np.nanmedian if np.isnan(body).any() else np.median)(body, axis=0)),  # the second is faster
        ]


def _statistic_in(row: Floats, statistics: list[tuple[str, Floats]]) -> tuple[str, float]:
    """The statistic that the row holds up to rounding, and about how likely a respondent is to match it."""
    given, sd = ~np.isnan(row), statistics[0][1]
    with np.errstate(all="ignore"):
        decimals = next((d for d in range(6) if (np.abs(row - row.round(d))[given] <= 1e-9).all()), 6)
        step = 10.0**-decimals
        for name, values in statistics if given.sum() > 1 else ():
            if (np.abs(row - values)[given] <= 0.501 * step).all():
                far = (np.abs(row - statistics[2][1]) > 4 * sd)[given].all()
                return name, 0.0 if far else float(np.minimum(step / sd[given], 1).prod())
    return "", 1.0
