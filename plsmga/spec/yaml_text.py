"""Parses YAML into a Source.

Scalars stay text, and the schema converts them. So NO, 01 and 1e-7 mean what their key needs,
not what YAML 1.1 would make of them.
"""

import re
from collections.abc import Iterator
from typing import Any

import yaml

from plsmga import limits
from plsmga.errors import Diagnostic, InputError, quoted
from plsmga.spec.source import KeyPath, Place, Source
from plsmga.spec.spelling import tidy

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_TOO_DEEP = f"The spec is nested deeper than the limit of {limits.SPEC_DEPTH} levels."
_BRACKETED_NAME = re.compile(r"[\[{,] *(\w[^\[\]{},:'\"]*\[[^\[\]]*\])")
_STAR_HELP = 'Quote text that starts with a star, as in "*_t1".'
_BAD_INDENT = re.compile(r" *(?:- +)?([\t\xa0])")


def parse_yaml(text: str, file: str) -> Source:
    lines = [line.rstrip(" \t") for line in re.split(r"\r\n|\r|\n", text.rstrip("\x1a"))]
    # Text pasted from a web page brings its code fences and no-break spaces along.
    lines = ["" if line.lstrip().startswith(("#", "```")) else line.replace(":\xa0", ": ") for line in lines]
    indents = []
    for number, line in enumerate(lines, 1):
        if bad := _BAD_INDENT.match(line):
            message = f"This line is indented with {'a tab' if bad[1] == chr(9) else 'a no-break space'}."
            help = "YAML takes plain spaces only; use two for each level."
            indents.append(Diagnostic(message, help, file, number, bad.start(1) + 1))
    if indents:
        raise InputError(*indents)
    source = Source(file)
    try:
        _Builder(source, yaml.parse("\n".join(lines) + "\n", Loader=_LOADER)).build()
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark
        place = {"line": mark.line + 1, "column": mark.column + 1} if mark else {}
        if "nesting depth" in str(error.problem):  # libyaml looks ahead, and so meets its own, higher limit first
            raise InputError.of(_TOO_DEEP, file=file, line=place.get("line")) from error
        start = f" {error.context} that starts on line {error.context_mark.line + 1}" if error.context_mark else ""
        help = "Check the indentation and brackets, and quote text that holds ': ' or starts with a symbol."
        if mark and mark.line < len(lines) and re.search(r'".*\\', lines[mark.line]):
            help = "A backslash is special inside double quotes. Write the path with / or in single quotes."
        elif mark and mark.line < len(lines) and (name := _BRACKETED_NAME.search(lines[mark.line])):
            help = f'Quote a name that holds brackets, as in "{name[1]}".'
        elif "alias" in str(error.context):
            help = _STAR_HELP
        raise InputError.of(f"This is not valid YAML: {error.problem}{start}.", help, file=file, **place) from error
    except (yaml.YAMLError, ValueError) as error:
        reason = str(error).splitlines()[0]
        raise InputError.of(f"This is not valid YAML: {reason}.", "A spec is plain text.", file=file) from error
    return source


class _Builder:
    """Builds the tree from parser events, within the limits on depth and on alias expansion."""

    def __init__(self, source: Source, events: Iterator[Any]) -> None:
        self.source, self.events = source, events
        self.anchors: dict[str, Any] = {}
        self.size = 0

    def build(self) -> None:
        for event in self.events:
            if isinstance(event, yaml.DocumentStartEvent):
                start = next(self.events)
                if self.source.tree is None:
                    self.source.tree = self.node(start, ())
                elif getattr(start, "value", None) != "":
                    raise self.refusal(event, "A second YAML document starts here.", "A spec is one document.")

    def node(self, event: Any, path: KeyPath) -> Any:
        self.count(event, len(path))
        quote = getattr(event, "style", None) in ("'", '"')
        line, column = _place(event)
        self.source.values[path] = (line, column + quote)
        value: Any
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                raise self.refusal(event, f"The alias *{event.anchor} has no finished anchor before it.", _STAR_HELP)
            return self.expand(self.anchors[str(event.anchor)], event, len(path))
        if isinstance(event, yaml.ScalarEvent):
            in_list = bool(path) and isinstance(path[-1], int)
            empty = not event.style and event.value in (("",) if in_list else ("", "~", "null"))
            value = None if empty else event.value
        elif isinstance(event, yaml.SequenceStartEvent):
            value = []
            while not isinstance(item := next(self.events), yaml.SequenceEndEvent):
                value.append(self.node(item, (*path, len(value))))
        else:
            value = self.mapping(path)
        if event.anchor:
            self.anchors[event.anchor] = value
        return value

    def mapping(self, path: KeyPath) -> dict[str, Any]:
        explicit: dict[str, Any] = {}
        merged: dict[str, Any] = {}
        while not isinstance(event := next(self.events), yaml.MappingEndEvent):
            if not isinstance(event, yaml.ScalarEvent):
                raise self.refusal(event, "A key must be a plain name.", "Quote it if it holds brackets.")
            key, place = tidy(event.value), _place(event)
            if key in explicit:
                first = self.source.keys[(*path, key)][0]
                message = f"Duplicate key {quoted(key)}; it is also on line {first}."
                self.source.findings.append(Diagnostic(message, "Keep one of them.", self.source.file, *place))
            self.source.keys[(*path, key)] = place
            value = self.node(next(self.events), (*path, key))
            mappings = value if isinstance(value, list) else [value]
            if key == "<<" and all(isinstance(mapping, dict) for mapping in mappings):
                for mapping in reversed(mappings):
                    merged |= mapping
            else:
                explicit[key] = value
        return merged | explicit

    def expand(self, value: Any, event: Any, depth: int) -> Any:
        self.count(event, depth)
        if isinstance(value, dict):
            return {key: self.expand(item, event, depth + 1) for key, item in value.items()}
        if isinstance(value, list):
            return [self.expand(item, event, depth + 1) for item in value]
        self.size += len(value or "") // 100
        return value

    def count(self, event: Any, depth: int) -> None:
        self.size += 1
        if depth > limits.SPEC_DEPTH:
            raise self.refusal(event, _TOO_DEEP)
        if self.size > limits.SPEC_VALUES:
            message = f"With its aliases expanded, the spec passes the limit of {limits.SPEC_VALUES:,} values."
            raise self.refusal(event, message)

    def refusal(self, event: Any, message: str, help: str = "") -> InputError:
        return InputError(Diagnostic(message, help, self.source.file, *_place(event)))


def _place(event: Any) -> Place:
    return event.start_mark.line + 1, event.start_mark.column + 1
