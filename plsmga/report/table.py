"""A table as it is shown, in no format."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Section:
    """A row is its key cells and then those of each column group; a lone cell is a subheading."""

    title: str
    keys: Sequence[str]
    groups: Sequence[tuple[str, Sequence[str]]]  # (heading, its columns)
    rows: Sequence[Sequence[str]]
    note: str = ""
    topics: tuple[str, ...] = ()  # by which a run's notes find the table that they concern
    notes: tuple[str, ...] = ()  # those of the run, after its own

    @property
    def all_notes(self) -> str:
        return " ".join(filter(None, [self.note, *self.notes]))
