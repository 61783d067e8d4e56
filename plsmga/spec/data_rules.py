"""What the data keys must be like, among themselves and beside the model."""

from collections.abc import Iterator, Sequence
from itertools import combinations

from plsmga import limits
from plsmga.errors import Diagnostic, quoted, suggestion
from plsmga.spec.data_section import Data
from plsmga.spec.data_values import scales_by_name
from plsmga.spec.schema import Spec
from plsmga.spec.source import KeyPath, Source
from plsmga.spec.spelling import NUMBER


def check_data_keys(spec: Spec, source: Source) -> Iterator[Diagnostic]:
    yield from _check_group_column(spec, source)
    yield from _check_design(spec, source)
    yield from _check_names(spec, source)
    yield from _check_groups(spec.data, source)


def _check_group_column(spec: Spec, source: Source) -> Iterator[Diagnostic]:
    data = spec.data
    if data.files and (data.file or data.group):
        help = "Use either file and group, or files."
        yield source.at(("data", "files"), "data.files excludes data.file and data.group.", help, key=True)
    if data.groups and not (data.group or (data.files and not data.ranges)):
        help = "Name the column that holds the labels in data.group."
        yield source.at(("data", "groups"), "data.groups needs data.group.", help, key=True)
    if data.group in spec.model.indicators:
        message = f"The group column {quoted(data.group)} is also an indicator."
        yield source.at(("data", "group"), message, "It is constant within a group; take it out of the model.")
    if data.group in spec.model.control_variables:
        message = f"The group column {quoted(data.group)} is also a control."
        place = source.locate(("model", "controls"), data.group)
        yield source.at(place, message, "It is constant within a group; take it out of model.controls.")


def _check_design(spec: Spec, source: Source) -> Iterator[Diagnostic]:
    data = spec.data
    for key, name, other in (("id", data.id, data.weight), ("weight", data.weight, None)):
        roles: dict[str, Sequence[str | None]] = {
            "the group column": [data.group],
            "an indicator": spec.model.indicators,
            "the weight": [other],
        }
        for role in (role for role, names in roles.items() if name and name in names):
            message = f"data.{key} names {quoted(name)}, which is also {role}."
            yield source.at(("data", key), message, "Name another column.")


def _check_names(spec: Spec, source: Source) -> Iterator[Diagnostic]:
    data, indicators, controls = spec.data, spec.model.indicators, spec.model.control_variables
    coded_columns = data.missing_codes if isinstance(data.missing_codes, dict) else ()
    with_answers = [*spec.model.constructs, *indicators, *controls]
    keys = {
        "categorical": (data.categorical, controls, "no control"),
        "reference": (data.reference, controls, "no control"),
        "reverse": (data.reverse, indicators, "no indicator of the model"),
        "missing_codes": (coded_columns, spec.columns, "no column that the spec uses"),
        "answers": (scales_by_name(data.answers), with_answers, "no construct, indicator or control"),
    }
    for key, (names, known, what) in keys.items():
        for index, name in enumerate(list(names)[: limits.INDICATORS]):
            if name not in known:
                place: KeyPath = ("data", key, name if isinstance(names, dict) else index)
                help = suggestion(name, known) or "Add it to model.controls."
                yield source.at(place, f"data.{key} names {quoted(name)}, which is {what}.", help, key=True)


def _check_groups(data: Data, source: Source) -> Iterator[Diagnostic]:
    if (count := len(data.groups or data.files or ())) > limits.GROUPS:
        message = f"The spec has {count:,} groups; the limit is {limits.GROUPS}."
        yield source.at(("data", "groups" if data.groups else "files"), message, "Merge some.", key=True)
        return
    owners: dict[str, str] = {}
    for group, labels in data.merged_labels.items():
        for label in labels:
            holding = (name for name, r in data.ranges.items() if NUMBER.fullmatch(label) and r.holds(float(label)))
            if owners.setdefault(label, next(holding, group)) != group:
                message = f"The label {quoted(label)} is in both {owners[label]} and {group}."
                yield source.at(("data", "groups", group), message, "A row belongs to one group.")
    for (first, first_range), (second, second_range) in combinations(data.ranges.items(), 2):
        if first_range.overlaps(second_range):
            message = f"The ranges of {first} ({first_range}) and {second} ({second_range}) overlap."
            help = "A row belongs to one group. from and to include their bound; above and below do not."
            yield source.at(("data", "groups", second), message, help)
