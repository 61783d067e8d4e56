"""What is to be read from a file, and where the header has those columns."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from plsmga.data.table import MissingColumns
from plsmga.data.waves import Waves
from plsmga.errors import Diagnostic, InputError, quoted
from plsmga.spec.data_section import Data
from plsmga.spec.spelling import folded, tidy
from plsmga.tables import grouped

# Such a column is read unasked, to see if the same respondents are in several groups.
RESPONDENT_COLUMN = re.compile(
    r"(?i)(respondent|resp|participant|subject|subj|person|panel(l?ist)?|employee|customer|student|patient|user|case)"
    r"[ _.-]?(id|no|nr|num|number|code)|[pru]?id|respondent|participant|subject|prolific[ _]?p?id|worker[ _]?id"
)
Cells = Sequence[Any]


@dataclass(frozen=True)
class Request:
    """What is to be read from a file."""

    names: Sequence[str] | None  # None is every column that has a name of its own
    options: Data
    group: str = ""  # for a file per group: among several sheets or zipped files, the one so named is taken
    profile_only: frozenset[str] = frozenset()  # those of the names that are read, but that no guess rests on

    @cached_property
    def telling_names(self) -> list[str]:
        """The names by which the header and the sheet are found."""
        return [name for name in self.names or () if name not in self.profile_only]

    @cached_property
    def _wanted(self) -> set[str]:
        return set(map(folded, self.telling_names))

    @cached_property
    def _new_names(self) -> dict[str, str]:
        return {folded(old): new for old, new in self.options.rename.items()}

    def renamed(self, name: str) -> str:
        return self._new_names.get(folded(name), name) if self._new_names else name

    @cached_property
    def waves(self) -> Waves | None:
        return Waves(self.options.waves) if self.options.waves else None

    @property
    def kept_lines(self) -> tuple[int, ...]:
        return self.options.kept_rows(self.group)

    def _key(self, name: str) -> str:
        """A column's name in the spec, in the form in which it is matched."""
        name = self.renamed(name)
        return folded(self.waves.split(tidy(name))[1] if self.waves else name)

    def wants(self, name: str) -> bool:
        return self._key(name) in self._wanted

    def only_describes(self, name: str) -> bool:
        return self._key(name) in map(folded, self.profile_only)

    def reads(self, name: str) -> bool:
        return self.wants(name) or self.only_describes(name)

    def score(self, row: Cells) -> tuple[int, int]:
        """How much a row looks like the header: the wanted names in it, then its filled cells."""
        cells = [self._key(str(cell)[:2000]) for cell in row[:20_000] if cell is not None]
        return len(self._wanted.intersection(cells)), sum(map(bool, cells))


def match_columns(header: list[str], request: Request, file: str) -> dict[str, int]:
    """Each wanted name's position. The exact spelling wins; else case and Unicode form do not count."""
    if not header:
        raise InputError.of("The data file is empty.", file=file)
    if request.names is None:
        uses = Counter(header)
        return {name: position for position, name in enumerate(header) if name and uses[name] == 1}
    renamed = list(map(request.renamed, header))
    alike = grouped(range(len(renamed)), lambda position: folded(renamed[position]))
    names = request.names
    if request.waves:  # the table then has the file's names, until it is split
        by_wave = request.waves.columns(renamed, names, file).values()
        names = list(dict.fromkeys(column for columns in by_wave for column in columns.values()))
    if missing := [name for name in names if folded(name) not in alike]:
        raise MissingColumns(file, missing, renamed)
    positions: dict[str, int] = {}
    findings = []
    for name in names:
        matches = [i for i in alike[folded(name)] if renamed[i] == name] or alike[folded(name)]
        if len(matches) > 1:
            numbers = " and ".join(str(i + 1) for i in matches)
            message = f"Duplicate column name {quoted(name)}: it heads columns {numbers}."
            help = "Rename all but one of them. Under two header rows, name a column as 'question [item]'."
            findings.append(Diagnostic(message, help, file))
        elif matches[0] in positions.values():
            message = f"Two names in the spec match the column {quoted(header[matches[0]])}."
            findings.append(Diagnostic(message, "Use each column once.", file))
        positions[name] = matches[0]
    if findings:
        raise InputError(*findings)
    if not request.options.id:
        unasked = (k for k, *namesakes in alike.values() if not namesakes and RESPONDENT_COLUMN.fullmatch(renamed[k]))
        described = {k: name for name, k in positions.items() if request.only_describes(header[k])}
        for k in unasked:
            if k in described:  # it takes the place that it would have unasked, as the first such column is the id
                positions[described[k]] = positions.pop(described[k])
            elif k not in positions.values():
                positions[renamed[k]] = k
    return positions
