"""The dataset of a spec: its groups, from one file or several, checked as a whole."""

from collections.abc import Iterator
from hashlib import sha256
from pathlib import Path

from plsmga import limits
from plsmga.data.absent_columns import describe_absent
from plsmga.data.dataset import ALL, Dataset, Group
from plsmga.data.design_columns import ids_repeated_in_groups, repeated_ids
from plsmga.data.formats.frames import is_frame
from plsmga.data.moderators import moderator_answers, with_binary_moderators
from plsmga.data.reader import DataLike, Reader, beside_spec
from plsmga.data.table import MissingColumns
from plsmga.errors import Diagnostic, InputError, PlsmgaError, quoted
from plsmga.pls.model import Model
from plsmga.spec.schema import Spec
from plsmga.spec.source import Source


def load_data(spec: Spec, model: Model, source: Source, folder: Path, replacement: DataLike | None = None) -> Dataset:
    """`replacement` stands in for the spec's data file."""
    reader = Reader(spec, source)
    if replacement is not None and spec.data.files:
        help = "Use --set data.files.GROUP=PATH, or a spec with data.file and data.group."
        raise InputError(source.at(("data", "files"), "One data set cannot replace a file per group.", help, key=True))
    if spec.data.files:
        raw_groups = reader.group_per_file(folder)
    elif replacement is not None or spec.data.file:
        raw_groups = reader.groups_of(beside_spec(folder, str(spec.data.file)) if replacement is None else replacement)
    else:
        help = "Add data.file, or give --data."
        raise InputError(source.at(("data", "file"), "The spec names no data file.", help))
    paths = list(reader.files)
    reader.files.clear()  # their content is as large as the rows
    answers = moderator_answers(model, [raw.as_read for raw in raw_groups])
    model, groups = reader.complete(raw_groups, model)
    model = with_binary_moderators(model, answers, groups, spec.data.reverse)
    _check_group_count(groups, spec, source)
    warnings = list(dict.fromkeys(reader.warnings))
    row_labels = replacement.index if is_frame(replacement) else None
    suspects = list(dict.fromkeys([*reader.suspect_values, *_group_warnings(groups)]))
    ids_across, ids_within = list(repeated_ids(reader.candidates)), list(ids_repeated_in_groups(reader.candidates))
    ungrouped = dict(reader.ungrouped)
    return Dataset(
        groups, model, ungrouped, reader.digests, paths, warnings, row_labels, ids_across, suspects, ids_within
    )


def column_faults(spec: Spec, source: Source, folder: Path, replacement: DataLike | None) -> list[Diagnostic]:
    """The names in a faulty spec that its data lacks."""
    file = spec.data.file or next(iter((spec.data.files or {}).values()), None)
    data = replacement if replacement is not None else file and folder / file
    reader = Reader(spec, source)
    if data is None or (isinstance(data, str) and not data) or len(reader.indicators) > limits.INDICATORS:
        return []
    try:
        reader.table(data)
    except MissingColumns as missing:
        return list(describe_absent(missing, spec, source))
    except PlsmgaError:
        pass  # it may follow from the faulty keys, and shows once they are mended
    return []


def _group_warnings(groups: list[Group]) -> Iterator[str]:
    by_content: dict[bytes, str] = {}
    for group in groups:
        twin = by_content.setdefault(sha256(group.rows.ravel().data).digest(), group.name)
        if group.used and twin != group.name:
            yield f"The groups {quoted(twin)} and {quoted(group.name)} hold the very same rows."


def _check_group_count(groups: list[Group], spec: Spec, source: Source) -> None:
    if not spec.data.group and not spec.data.files:
        return
    place = ("data", "groups" if spec.data.groups else "files" if spec.data.files else "group")
    if not groups:
        message = f"The column {quoted(spec.data.group)} is empty, so there are no groups."
        raise InputError(source.at(place, message, "Name the column that holds each row's group."))
    if spec.pooled and len(groups) > 1 and any(group.name == ALL for group in groups):
        message = f"A group is called '{ALL}', which is the name that pooled: true gives to all rows together."
        raise InputError(source.at(("pooled",), message, f"Rename it in data.groups, as in {{every: [{ALL}], ...}}."))
    if len(groups) == 1 and spec.tests:
        message = f"There is only one group, {quoted(groups[0].name)}, and so nothing to compare."
        raise InputError(source.at(place, message, "Check the group column, or set tests: [] to analyse it alone."))
