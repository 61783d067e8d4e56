"""Numbers that may stand for no answer: those that the spec overlooks, and those that it wrongly declares."""

import re
from collections.abc import Collection, Iterator, Sequence
from itertools import chain
from statistics import NormalDist

import numpy as np

from plsmga.arrays import Flags, Floats
from plsmga.data.scales import agreement
from plsmga.data.table import Table
from plsmga.errors import listing, quoted
from plsmga.spec.data_section import Data
from plsmga.spec.spelling import folded

_LARGE_CODES = [66, 77, 88, 97, 98, 99, 666, 777, 888, 997, 998, 999, 9998, 9999, 99999, 999999]
_USUAL_CODES = [*_LARGE_CODES, *(-code for code in _LARGE_CODES), *range(-9, 0), 8, 9]
_NO_ANSWER = re.compile(
    r"\b(do(n.?t| not) know|no (answer|response|opinion)|not (applicable|answered)|refus|missing|prefer not|n/a\b)"
    r"|^(-9+|9{2,}|-[678]{2,})$"
)
# Every usual rating scale lies within these.
LOWEST_RATING, HIGHEST_RATING = -5, 10
# The ends of the usual scales, with the codes that often follow directly.
_ADJOINING_CODES = {1: [0], 5: [6], 7: [8, 9]}
_ROWS_JUDGED = 20_000
_FALSE_ALARMS = 0.02


def blank_codes(table: Table, values: Floats, indicators: Sequence[str], options: Data) -> list[str]:
    """Sets the missing codes to NaN. Warns of those that look like answers."""
    distances: dict[float, dict[str, float]] = {}
    for name, column in zip(indicators, values.T, strict=True):
        codes, words = options.codes_of(name), options.code_words(name)
        labelled = [value for value, label in table.value_labels.get(name, {}).items() if folded(label) in words]
        numbers = [code for code in codes if not isinstance(code, str) and (column == code).any()]
        column[np.isin(column, [*numbers, *(value for value in labelled if not isinstance(value, str))])] = np.nan
        for code in numbers if isinstance(options.missing_codes, tuple) and not np.isnan(column).all() else ():
            low, high = float(np.nanmin(column)), float(np.nanmax(column))
            distances.setdefault(code, {})[name] = _distance_outside(code, low, high)
    return list(_codes_among_answers(distances))


def doubtful_codes(table: Table, values: Floats, names: Sequence[str], settled: Collection[str] = ()) -> list[str]:
    """Warns of answers that look like missing codes. The `settled` columns are computed, or have a stated scale."""
    unsettled = [name for name in names if name not in settled]
    of_unsettled = values if len(unsettled) == len(names) else values[:, [names.index(name) for name in unsettled]]
    return [
        *_undeclared_codes(of_unsettled, unsettled),
        *_labelled_codes(table, values, names),
        *_misnumbered_labels(table, values, names),
        *_adjoining_codes(of_unsettled, unsettled),
    ]


def looks_like_no_answer(label: str) -> bool:
    return bool(_NO_ANSWER.search(folded(label)))


def suspected_codes(column: Floats) -> list[float]:
    """The usual missing codes that lie well outside the rest of the column."""
    usual = np.isin(column, _USUAL_CODES)
    rest = column[~usual & ~np.isnan(column)]
    if not usual.any() or not len(rest):
        return []
    low, high = float(rest.min()), float(rest.max())
    rating_scale = low >= 0 and high - low <= 6 and not (rest % 1).any()
    present, suspects = np.unique(column[usual]).tolist(), []
    for code in present:
        distance = _distance_outside(code, low, high)
        # 9 is a code beside a scale that ends at 7, but not where 8 occurs too or the scale is signed.
        detached = rating_scale and distance >= 2 and code - np.sign(code) not in present
        is_negative_code = code < -60 and low >= 0
        if detached or is_negative_code or distance > max(2 * (high - low), 10):
            suspects.append(code)
    return suspects


def _distance_outside(value: float, low: float, high: float) -> float:
    """How far the value lies outside the range; negative inside."""
    return max(low - value, value - high)


def _strays(column: Floats) -> list[float]:
    """The values that lie apart from a column that is otherwise a rating scale."""
    answers = column[~np.isnan(column)]
    rating = (answers >= LOWEST_RATING) & (answers <= HIGHEST_RATING)
    if rating.all() or rating.mean() < 0.75 or (answers[rating] % 1).any():
        return []
    low, high = float(answers[rating].min()), float(answers[rating].max())
    outside: list[float] = np.unique(answers[~rating]).tolist()
    # A count or an amount trails off gradually, and has many such values.
    return outside if len(outside) <= 5 and all(_distance_outside(value, low, high) >= 4 for value in outside) else []


def _undeclared_codes(values: Floats, indicators: Sequence[str]) -> Iterator[str]:
    usual: dict[float, list[str]] = {}
    strays = []
    for name, column in zip(indicators, values.T, strict=True):
        codes = suspected_codes(column)
        for code in codes:
            usual.setdefault(code, []).append(name)
        strays += [f"{value:g} in {name}" for value in _strays(column) if value not in codes]
    if usual:
        shown, names = [f"{code:g}" for code in sorted(usual)], dict.fromkeys(chain(*usual.values()))
        yield (
            f"The value {shown[0]} in {listing(names)} looks like a code for a missing answer, but is used as a number."
            f" If it is a code, set data.missing_codes: [{shown[0]}]."
            if len(shown) == 1
            else f"The values {listing(shown)} in {listing(names)} look like codes for missing answers, but are used as"
            f" numbers. If they are codes, set data.missing_codes: [{', '.join(shown)}]."
        )
    if strays:
        yield (
            f"Some values lie far off their column's scale, but are used as numbers: {listing(strays)}."
            " Correct a typing error in the file, or list a code in data.missing_codes."
        )


def _labelled_codes(table: Table, values: Floats, indicators: Sequence[str]) -> Iterator[str]:
    columns: dict[str, list[str]] = {}
    for name, column in zip(indicators, values.T, strict=True):
        for value, label in table.value_labels.get(name, {}).items():
            if looks_like_no_answer(label) and not isinstance(value, str) and (column == value).any():
                columns.setdefault(label, []).append(name)
    for label, names in columns.items():
        yield (
            f"The value labelled {quoted(label)} in {listing(names)} is used as a number. If it is no answer,"
            " list the label in data.missing_codes."
        )


def _misnumbered_labels(table: Table, values: Floats, names: Sequence[str]) -> Iterator[str]:
    """Survey tools number answers in the order in which they were added, which need not be that of the scale."""
    misnumbered = {}
    for name, column in zip(names, values.T, strict=True):
        labels = {n: str(text) for n, text in table.value_labels.get(name, {}).items() if not isinstance(n, str)}
        in_use = [labels[number] for number in sorted(labels) if (column == number).any()]
        ranks = [rank for rank in map(agreement, in_use) if rank is not None]
        if ranks not in (sorted(ranks), sorted(ranks, reverse=True)):
            misnumbered[name] = in_use
    if misnumbered:
        yield (
            f"In {listing(misnumbered)}, the answers' numbers are used, but do not follow their agreement:"
            f" {listing(next(iter(misnumbered.values())), 12)}. Give them their order in data.answers."
        )


def _adjoining_codes(values: Floats, indicators: Sequence[str]) -> Iterator[str]:
    """Warns of a missing code just past the scale's end, such as 8 on 1 to 7, whose rows are less extreme elsewhere."""
    values = values[:: 1 + len(values) // _ROWS_JUDGED]
    for end, codes in _ADJOINING_CODES.items():
        beyond = values > end if codes[0] > end else values < end
        coded = np.isin(values, codes)
        judged = np.flatnonzero(coded.any(axis=0) & (beyond == coded).all(axis=0) & (values == end).any(axis=0))
        if not len(judged):
            continue
        capped = values.copy()
        capped[:, judged] = np.where(coded[:, judged], end, values[:, judged])
        expected = _expected_from_other_columns(capped) * np.sign(codes[0] - end)
        z = np.array([_mean_difference(expected[:, k], values[:, k] == end, coded[:, k]) for k in judged])
        # A code that all columns share may be too rare to show in any one of them.
        shared = z.sum() > 5 * np.sqrt(len(z))
        if len(suspects := judged[z > (0 if shared else -NormalDist().inv_cdf(_FALSE_ALARMS / len(z)))]):
            present = [code for code in codes if (values[:, suspects] == code).any()]
            yield (
                f"In {listing(indicators[k] for k in suspects)}, {' and '.join(map(str, present))} may stand for no"
                f" answer: those rows answer the related items less extremely than the rows with {end} do."
                f" If the scale ends at {end}, set data.missing_codes: {present}."
            )


def _expected_from_other_columns(values: Floats) -> Floats:
    """For each cell, the row's other answers, standardized and weighted by their correlations with its column."""
    present = ~np.isnan(values)
    with np.errstate(all="ignore"):
        centred = np.where(present, values - np.nansum(values, axis=0) / present.sum(axis=0), 0)
        z = np.nan_to_num(centred / np.linalg.norm(centred, axis=0), posinf=0, neginf=0)
    correlations = z.T @ z
    np.fill_diagonal(correlations, 0)
    return np.asarray(z @ correlations**3)  # the cube favours an item's own block


def _mean_difference(values: Floats, first: Flags, second: Flags) -> float:
    """The difference between the means of two sets of rows, in standard errors."""
    error = values.std() * np.sqrt(1 / first.sum() + 1 / second.sum())
    return float((values[first].mean() - values[second].mean()) / error) if error else 0


def _codes_among_answers(distances: dict[float, dict[str, float]]) -> Iterator[str]:
    for code, by_column in distances.items():
        # A code may lie next to every scale, as 8 does to 1-7. Next to only some, it is probably their last point.
        least = 2 if max(by_column.values()) >= 2 else 0
        if names := [name for name, distance in by_column.items() if distance < least]:
            yield (
                f"The missing code {code:g} looks like a real answer in {listing(names)}, but is taken as missing there"
                f" too. To give codes by column, write data.missing_codes as {{COLUMN: [{code:g}], ...}}."
            )
