"""Rows of means, totals and the like, which spreadsheets have above or under the answers."""

import re
import warnings
from collections.abc import Sequence
from itertools import compress

import numpy as np

from plsmga.arrays import Flags, Floats, Ints
from plsmga.data.numbers import distinct_cells, is_word, plain_numbers
from plsmga.data.respondents import has_group, has_id, has_id_and_group
from plsmga.data.table import STATISTICS, Table
from plsmga.errors import listing, quoted
from plsmga.spec.data_section import Data
from plsmga.spec.spelling import folded, yaml_list, yaml_scalar

MOST_SUMMARY_ROWS = 10
# With more rows, parsing them all again costs seconds, and one row moves no estimate.
MOST_ROWS = 200_000
# A row is a statistic if a respondent would match it with a smaller probability than this.
BEYOND_CHANCE = 1e-4
_ANSWERS_THEMSELVES = ("minimum", "maximum", "median")
_NAMED = re.compile(
    r"((grand|overall|sub|column) ?)?(means?|averages?|avg|s\.d|st(d|andard)?\.? ?(dev(iation)?|err(or)?)?|variance|"
    r"median|mode|sum|totals?|minimum|maximum|count|skew(ness)?|kurt(osis)?|mittelwert|standardabweichung|summe|"
    r"gesamt|moyenne|écart.type|media|promedio)[.:]?"
)
# These can be first names or answers too, so they count only beside the right values.
_NAMED_OR_NOT = re.compile(r"(min|max|n|m|se|sd|var|mw)[.:]?")


def skip_summary_rows(table: Table, indicators: Sequence[str], options: Data) -> None:
    """Skips rows of statistics above and under the answers, if the first is labelled as one or is no chance match."""
    if not 6 < len(table.lines) <= MOST_ROWS:
        return
    values = np.column_stack([_numbers(table, name) for name in indicators])
    kept, found = np.arange(len(values)), {}
    for _side in ("under", "above"):
        count, what = _trailing_summary(table, kept, values[kept], options)
        found[tuple(table.lines[kept[len(kept) - count :]].tolist())] = what
        kept = kept[: len(kept) - count][::-1]
    for lines, what in found.items():
        table.skip(np.flatnonzero(np.isin(table.lines, lines)).tolist(), STATISTICS, f"the {what} of each column")


def suspected_summary_rows(table: Table, values: Floats, options: Data) -> list[str]:
    """Warns of rows in use that may hold statistics, wherever they are."""
    messages, unconfirmed = [], ~np.isin(table.lines, table.kept_lines)
    if table.first_cells is not None and len(values) <= MOST_ROWS:
        rows, cells = distinct_cells(table.first_cells)
        named = np.array([isinstance(cell, str) and bool(_NAMED.fullmatch(folded(cell))) for cell in cells], dtype=bool)
        suspects = np.flatnonzero(named[rows] & unconfirmed & ~np.isnan(values).all(axis=1))
        # Where the column is one of answers, such as a state or a level, such a word can be one too.
        if 0 < len(suspects) < len(rows) / 5 and len(cells) > len(rows) / 2:
            labels = list(dict.fromkeys(str(cell).strip() for cell in table.first_cells[suspects]))
            remedy = f"{{{yaml_scalar(table.header[0])}: {{not: {yaml_list(labels)}}}}}"
            messages.append(
                f"{table.file}: {len(suspects):,} row(s) start with {listing(map(quoted, labels))}, first row"
                f" {table.lines[suspects[0]]}, but are used as respondents. To leave them out, "
                + (f"set data.where: {remedy}." if table.header[0] else "delete them.")
            )
    if values.shape[1] <= 2:
        return messages
    fractions = np.nan_to_num(values % 1) != 0
    odd = np.flatnonzero((fractions.mean(axis=1) > 0.75) & unconfirmed)
    are_rare = len(odd) < len(values) / 10 and fractions.any(axis=1).mean() < 0.1
    if are_rare and not messages and not all(has_id_and_group(table, row, options) for row in odd[:MOST_SUMMARY_ROWS]):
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


def _trailing_summary(table: Table, rows: Ints, values: Floats, options: Data) -> tuple[int, str]:
    """How many of the last `rows` hold statistics of all earlier ones, and the names of those statistics."""
    named = _are_named(table, rows[-MOST_SUMMARY_ROWS:])
    for count in range(min(MOST_SUMMARY_ROWS, len(values) - 5), 0, -1):
        body, tail, tail_named = values[:-count], values[-count:], named[-count:]
        if not tail_named[0] and not _could_be_telling(tail[0], body):
            continue
        statistics = _statistics(body)
        what, chance = _statistic_in(tail[0], statistics)
        if what and (tail_named[0] or (chance < BEYOND_CHANCE and what not in _ANSWERS_THEMSELVES)):
            names = [_statistic_in(row, statistics)[0] for row in tail]
            if not ((np.array(names) != "") | tail_named | np.isnan(tail).all(axis=1)).all():
                continue
            unnamed = compress(zip(rows[-count:].tolist(), names, strict=True), ~tail_named)
            if not any(_is_respondent(table, row, rows[:-count], name, options) for row, name in unnamed):
                return count, " and ".join(dict.fromkeys(filter(None, names)))
    return 0, ""


def _is_respondent(table: Table, row: int, body: Ints, statistic: str, options: Data) -> bool:
    """Whether the row's other cells outweigh its match. A respondent holds the means if they filled in its answers."""
    if statistic in _ANSWERS_THEMSELVES:  # those of a column of ids or group codes are an id or a code
        return False
    group, id_ = has_group(table, row, options, body), has_id(table, row, options, body)
    return False not in (group, id_) and bool(group or (id_ and statistic == "mean"))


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
