"""What the entries of `labels` must be like, so that a reader can tell from each label what it stands for."""

from collections.abc import Iterator

from plsmga.errors import Diagnostic, quoted, suggestion
from plsmga.spec.schema import Spec
from plsmga.spec.source import Source
from plsmga.spec.structure import ARROW

_SCOPE = "Labels are for constructs, columns, custom effects and groupings; a group is renamed in data.groups."


def check_labels(spec: Spec, source: Source) -> Iterator[Diagnostic]:
    if spec.labels and spec.simulation:
        yield source.at(("labels",), "A simulation has no labels.", "Remove the key.", key=True)
        return
    names, owners = names_to_label(spec), dict[str, str]()
    for name, label in spec.labels.items():
        place = ("labels", name)
        if name not in names:
            message = f"There is a label for {quoted(name)}, but the analysis uses no such name."
            yield source.at(place, message, f"{suggestion(name, names)} {_SCOPE}", key=True)
        elif (first := owners.setdefault(label, name)) != name:
            yield source.at(place, f"{first} and {name} have the same label, {quoted(label)}.", "Give each its own.")
        elif label != name and label in names:
            message = f"The label of {name} is {quoted(label)}, which is already a name in the spec."
            yield source.at(place, message, "A reader would take one for the other; choose another label.")
        elif ARROW.search(label):
            yield source.at(place, f"The label of {name} holds an arrow.", "It would read as a path; use a word.")


def names_to_label(spec: Spec) -> list[str]:
    columns = [*spec.used_columns, *spec.data.compute, *spec.data.formula_inputs]
    return list(dict.fromkeys([*spec.model.constructs, *columns, *spec.effects, *(spec.data.groupings or ())]))
