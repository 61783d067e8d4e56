"""What every reader returns."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from plsmga import limits
from plsmga.arrays import Ints
from plsmga.errors import Diagnostic, InputError, PlsmgaError, quoted


@dataclass
class Table:
    """The wanted columns of one file, by the spec's names. Cells are text, numbers or None."""

    file: str
    header: list[str]
    columns: dict[str, NDArray[Any]]
    lines: Ints  # of each row, as an editor or a spreadsheet numbers it
    first_cells: NDArray[Any] | None = None  # each row's first filled cell in any column, which may name a total
    value_labels: dict[str, dict[Any, str]] = field(default_factory=dict)
    comma_separated: bool = False
    guessed_encoding: str = ""
    warnings: list[str] = field(default_factory=list)

    def keep(self, rows: NDArray[Any]) -> None:
        self.columns = {name: cells[rows] for name, cells in self.columns.items()}
        self.lines = self.lines[rows]
        self.first_cells = None if self.first_cells is None else self.first_cells[rows]


class MissingColumns(InputError):
    """Raised with the header, so that the finding can point into the spec."""

    def __init__(self, file: str, names: list[str], header: list[str]) -> None:
        super().__init__(*(Diagnostic(f"There is no column {quoted(name)}.", file=file) for name in names))
        self.file, self.names, self.header = file, names, header


def too_many_rows(file: str) -> PlsmgaError:
    return InputError.of(f"The data has more rows than the limit of {limits.ROWS:,}.", "Use a sample.", file=file)


def object_array(cells: Sequence[Any]) -> NDArray[Any]:
    return np.fromiter(cells, dtype=object, count=len(cells))
