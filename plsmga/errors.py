"""The errors that plsmga reports, and the exit code of each."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from difflib import get_close_matches
from typing import Any

EXIT_CHECK_FAILED = 1
EXIT_BUG = 70
EXIT_INTERRUPTED = 130


@dataclass(frozen=True)
class Diagnostic:
    """One finding: what is wrong, where, and what to do about it."""

    message: str
    help: str = ""
    file: str = ""
    line: int | None = None
    column: int | None = None

    def about(self, run: str) -> "Diagnostic":
        """A copy of the finding that names its run in a batch."""
        return replace(self, message=f"[{run}] {self.message}")

    @property
    def headline(self) -> str:
        place = ":".join(str(field) for field in (self.file, self.line, self.column) if field)
        return f"{place}: {self.message}" if place else self.message

    def __str__(self) -> str:
        return f"{self.headline}\n  help: {self.help}" if self.help else self.headline


class PlsmgaError(Exception):
    """Base of every error that is not a bug. Carries all findings at once."""

    exit_code = 2

    def __init__(self, *diagnostics: Diagnostic) -> None:
        super().__init__(*diagnostics)
        self.diagnostics = diagnostics

    @classmethod
    def of(cls, message: str, help: str = "", **place: Any) -> "PlsmgaError":
        return cls(Diagnostic(message, help, **place))

    @staticmethod
    def joined(errors: Collection["PlsmgaError"]) -> "PlsmgaError":
        """One error with all their findings, of the kind with the highest exit code."""
        worst = max(errors, key=lambda error: error.exit_code)
        return type(worst)(*(finding for error in errors for finding in error.diagnostics))

    def with_notes(self, notes: Iterable[str]) -> "PlsmgaError":
        """A copy of the error, its last help followed by warnings that may explain it."""
        *first, last = self.diagnostics
        return type(self)(*first, replace(last, help=" Note: ".join([last.help, *notes])))

    def __str__(self) -> str:
        return "\n".join(map(str, self.diagnostics))


class InputError(PlsmgaError):
    """Bad usage, spec or data, or a place that cannot be written."""


class EstimationError(PlsmgaError):
    """The model cannot be estimated on this data, or too many resamples were lost."""

    exit_code = 3


def listing(names: Iterable[str], most: int = 8, separator: str = ", ") -> str:
    """Join names for a message, cutting a long list short."""
    names = list(names)
    rest = f" and {len(names) - most:,} more" if len(names) > most else ""
    return separator.join(names[:most]) + rest


def quoted(text: object, most: int = 60) -> str:
    """A user's value for a message, cut short if it is very long."""
    text = str(text)
    return f"'{text}'" if len(text) <= most else f"'{text[:most]}...'"


def suggestion(word: str, choices: Iterable[str]) -> str:
    """Name the closest choice, or else list the choices."""
    by_folded = {choice.casefold(): choice for choice in choices}
    close = get_close_matches(word.casefold()[:200], by_folded, n=1)
    if close:
        return f"Did you mean {quoted(by_folded[close[0]])}?"
    return f"Choose from: {listing(by_folded.values(), 14)}." if by_folded else ""
