"""Waves that stand side by side in one file: which column is which wave's, and a table for each wave."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property

from plsmga.data.table import MissingColumns, Table
from plsmga.errors import InputError, listing, quoted
from plsmga.spec.schema import Spec
from plsmga.spec.spelling import folded
from plsmga.spec.structure import ARROW, names_in

# By wave, the file's column for each of the spec's names.
WaveColumns = dict[str, dict[str, str]]


class Waves:
    def __init__(self, patterns: Mapping[str, str]) -> None:
        self.patterns = patterns

    @cached_property
    def _expressions(self) -> dict[str, re.Pattern[str]]:
        """The longest pattern first, so that `*_10` wins over `*0`. A lone star takes what no other pattern does."""
        longest_first = sorted(self.patterns.items(), key=lambda entry: -len(entry[1].replace("*", "")))
        return {
            wave: re.compile("(.*?)".join(map(re.escape, pattern.split("*"))), re.IGNORECASE)
            for wave, pattern in longest_first
            if pattern.strip("*")
        }

    def split(self, column: str) -> tuple[str | None, str]:
        """The column's wave, or None if it belongs to all; and its name in the model."""
        for wave, expression in self._expressions.items():
            if (match := expression.fullmatch(column)) and any(match.groups()):
                return wave, "_".join(filter(None, match.groups()))
        return None, column

    def candidates(self, header: Sequence[str], names: Sequence[str]) -> dict[str, dict[str, list[str]]]:
        """By wave and name, the columns that could be meant. The exact spelling wins."""
        found: dict[tuple[str | None, str], list[str]] = {}
        for column in dict.fromkeys(header):
            wave, name = self.split(column)
            found.setdefault((wave, folded(name)), []).append(column)
        first_wave_is_plain = len(self._expressions) < len(self.patterns)

        def columns(wave: str, name: str) -> list[str]:
            own, shared = found.get((wave, folded(name)), []), found.get((None, folded(name)), [])
            possible = (own or shared) if first_wave_is_plain else own + shared
            return [column for column in possible if self.split(column)[1] == name] or possible

        return {wave: {name: columns(wave, name) for name in names} for wave in self.patterns}

    def columns(self, header: Sequence[str], names: Sequence[str], file: str) -> WaveColumns:
        candidates = self.candidates(header, names)
        if missing := [name for name in names if not all(of_wave[name] for of_wave in candidates.values())]:
            raise MissingColumns(file, missing, list(header))
        for wave, of_wave in candidates.items():
            for name, columns in ((name, columns) for name, columns in of_wave.items() if len(columns) > 1):
                message = f"In the wave {wave}, {quoted(name)} could be any of {listing(map(quoted, columns))}."
                help = "A column that no pattern matches belongs to every wave. Give all but one another name with"
                raise InputError.of(message, f"{help} data.rename.", file=file)
        return {wave: {name: column for name, (column,) in of_wave.items()} for wave, of_wave in candidates.items()}


def wave_tables(table: Table, columns: WaveColumns) -> dict[str, Table]:
    """Each wave as if it had a file of its own. Columns that were read unasked go to every wave."""
    asked = {column for of_wave in columns.values() for column in of_wave.values()}
    unasked = {name: name for name in table.columns if name not in asked}
    return {
        wave: replace(
            table,
            columns={name: table.columns[column] for name, column in (unasked | of_wave).items()},
            value_labels={name: dict(table.value_labels.get(column, {})) for name, column in of_wave.items()},
            warnings=[],
            failing={},
            wave=wave,
        )
        for wave, of_wave in columns.items()
    }


def check_waves_differ(columns: WaveColumns, answered: Sequence[str], file: str) -> None:
    """Refuses a wave whose pattern matches none of the `answered` columns, as it would repeat another's answers."""
    owners: dict[tuple[str, ...], str] = {}
    for wave, of_wave in columns.items():
        if (first := owners.setdefault(tuple(of_wave[name] for name in answered), wave)) != wave:
            message = f"The waves {first} and {wave} have the very same columns: their patterns match none in use."
            help = 'In the model, name a column by what its stars match: with "*_t1", sat1_t1 is sat1.'
            raise InputError.of(message, help, file=file)


def shared_columns(columns: WaveColumns, spec: Spec) -> tuple[str, ...]:
    """The items and controls whose answers serve several waves."""
    used = [*spec.answered_items(), *(name for name in spec.model.control_variables if name in spec.columns)]
    return tuple(name for name in dict.fromkeys(used) if len({of[name] for of in columns.values()}) < len(columns))


def doubts_on_shared_columns(columns: WaveColumns, header: Sequence[str], spec: Spec) -> Iterator[str]:
    """Warns where an item may serve several waves only because a column's name misses its pattern."""
    model, shared = spec.model, shared_columns(columns, spec)
    steps = (step for line in model.paths for step in ARROW.split(line)[1:])
    outcomes = {name for step in steps for name in names_in(step, model.constructs)}
    spellings = {_letters(column) for column in header}
    for name in model.constructs:
        items = spec.answered_items(name)
        doubtful = [item for item in items if item in shared]
        marked = (pattern.replace("*", item) for pattern in (spec.data.waves or {}).values() for item in doubtful)
        is_misspelt = any(_letters(column) in spellings for column in marked if column not in doubtful)
        if doubtful and (len(doubtful) < len(items) or name in outcomes or is_misspelt):
            yield (
                f"In {name}, the same answers to {listing(doubtful)} serve several waves. If each wave has its own,"
                " check the columns' names against data.waves."
            )


def _letters(name: str) -> str:
    return re.sub(r"[\W_]", "", folded(name))
