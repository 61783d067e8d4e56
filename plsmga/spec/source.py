"""A spec as plain values that remember where they were written."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import PurePath
from typing import Any

from plsmga import limits
from plsmga.errors import Diagnostic, InputError, quoted
from plsmga.spec.spelling import tidy

KeyPath = tuple[str | int, ...]
Place = tuple[int, int]


@dataclass
class Source:
    file: str
    tree: Any = None
    keys: dict[KeyPath, Place] = field(default_factory=dict)
    values: dict[KeyPath, Place] = field(default_factory=dict)
    overrides: dict[KeyPath, str] = field(default_factory=dict)
    findings: list[Diagnostic] = field(default_factory=list)

    def at(self, path: KeyPath, message: str, help: str = "", *, key: bool = False, offset: int = 0) -> Diagnostic:
        """A finding at the value or key of `path`, or at the nearest thing around it that was written."""
        outwards = [path[:length] for length in range(len(path), -1, -1)]
        for around in outwards:
            if around in self.overrides:
                return Diagnostic(message, help, self.overrides[around])
        for around in outwards:
            places = self.keys if (key or around != path) and around in self.keys else self.values
            if around in places:
                line, column = places[around]
                return Diagnostic(message, help, self.file, line, column + (offset if around == path else 0))
        return Diagnostic(message, help, self.file)

    def locate(self, path: KeyPath, text: str) -> KeyPath:
        """The first place below `path` where `text` is a value."""
        return next((p for p, value in _leaves(lookup(self.tree, path), path) if tidy(str(value)) == text), path)

    def override(self, key: str, value: Any, origin: str) -> None:
        """Set a dotted key, making the sections above it as needed."""
        node: Any = self.tree
        path: list[Any] = []
        *sections, last = key.split(".")
        for section, below in zip(sections, [*sections[1:], last], strict=False):
            step = _step(node, section, origin)
            if isinstance(node, dict) and node.get(step) is None:
                if below.isdecimal() and not path:
                    raise InputError.of(f"The spec has no list {quoted(section)}.", "Set the whole list.", file=origin)
                node[step] = {}
                self.overrides[(*path, step)] = origin
            node = node[step]
            path.append(step)
        step = _step(node, last, origin)
        node[step] = value
        self.overrides[(*path, step)] = origin


def lookup(tree: Any, path: KeyPath) -> Any:
    for step in path:
        try:
            tree = None if isinstance(tree, str) else tree[step]
        except (KeyError, IndexError, TypeError):
            return None
    return tree


def from_mapping(spec: Mapping[str, Any]) -> Source:
    """A private copy of a spec given in Python."""
    budget = iter(range(limits.SPEC_VALUES))

    def copy(value: Any, depth: int) -> Any:
        if depth > limits.SPEC_DEPTH or next(budget, None) is None:
            raise InputError.of("The spec is nested too deeply or has too many values.")
        if isinstance(value, Mapping):
            return {str(key): copy(item, depth + 1) for key, item in value.items()}
        if isinstance(value, list | tuple) or getattr(value, "ndim", 0) == 1:
            return [copy(item, depth + 1) for item in value]
        if isinstance(value, PurePath):
            return str(value)
        return value.item() if getattr(value, "ndim", None) == 0 else value

    return Source("spec", copy(spec, 0))


def _step(node: Any, segment: str, origin: str) -> Any:
    if isinstance(node, dict):
        return segment
    if isinstance(node, list) and segment.isdecimal() and len(segment) < 9 and int(segment) < len(node):
        return int(segment)
    raise InputError.of(f"There is no section to hold {quoted(segment)}.", "Set the whole value instead.", file=origin)


def _leaves(tree: Any, path: KeyPath) -> Iterator[tuple[KeyPath, Any]]:
    if isinstance(tree, dict | list):
        for step, item in tree.items() if isinstance(tree, dict) else enumerate(tree):
            yield from _leaves(item, (*path, step))
    else:
        yield path, tree
