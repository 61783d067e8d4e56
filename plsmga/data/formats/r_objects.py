"""Parses what R saved, as far as data frames need it: vectors, lists and attributes. All else is stepped over.

The format is described in R Internals, "Serialization Formats". It states no object's size, so even a function has to
be walked through. The library rdata cannot do that for many everyday objects, such as a fitted glm."""

import codecs
from collections.abc import Generator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from plsmga import limits
from plsmga.data.formats.r_stream import NA_INTEGER, open_stream
from plsmga.spec.decoding import detect_encoding

# R's numbers for the types of object.
_SYMBOL, _PAIRLIST, _CLOSURE, _ENVIRONMENT, _PROMISE, _CALL, _SPECIAL, _BUILTIN, _STRING, _LOGICAL = range(1, 11)
_INTEGER, _DOUBLE, _COMPLEX, _CHARACTER, _DOTS = range(13, 18)
_LIST, _EXPRESSION, _BYTECODE, _POINTER, _WEAK_REFERENCE, _RAW, _S4 = range(19, 26)
_ALTREP, _NULL, _REFERENCE = 238, 254, 255
_PAIRS = {_PAIRLIST, _CLOSURE, _PROMISE, _CALL, _DOTS}
_WITHOUT_CONTENT = {241, 242, 250, 251, 252, 253, _NULL}  # such as the global environment
_KNOWN_BY_NAME = {247, 248, 249}  # such as a package
_PAIRS_WITH_ATTRIBUTES, _SHARED_CALL_AGAIN, _SHARED_CALL = {239, 240}, 243, 244  # only within bytecode
# The flags beside the type.
_HAS_ATTRIBUTES, _HAS_TAG, _IS_LATIN1, _IS_UTF8 = 1 << 9, 1 << 10, 1 << 14, 1 << 15


@dataclass
class RObject:
    """Text is a list of str and None, or of bytes where the file names no encoding. Other vectors are arrays."""

    kind: Literal["logical", "integer", "double", "text", "list", "other"] = "other"
    values: Any = ()
    attributes: dict[str, "RObject"] = field(default_factory=dict)

    def attribute(self, name: str) -> "RObject":
        return self.attributes.get(name, RObject())

    def inherits(self, name: str) -> bool:
        return name in self.attribute("class").texts()

    def texts(self) -> list[str | None]:
        if self.kind != "text":
            return []
        undecoded = dict.fromkeys(text for text in self.values if isinstance(text, bytes))
        encoding = detect_encoding(b"\n".join(undecoded)).name
        return [text.decode(encoding, "replace") if isinstance(text, bytes) else text for text in self.values]

    def by_name(self) -> dict[str, "RObject"]:
        """The items of a list that have a name."""
        names = self.attribute("names").texts() if self.kind == "list" else []
        return {name: item for name, item in zip(names, self.values, strict=False) if name}


# A step yields the steps whose objects it needs. Models nest deeper than Python lets functions call each other.
_Step = Generator["_Step", RObject, RObject]


def parse(content: bytes) -> RObject:
    """The object of an .rds file, or the list of a workspace's objects."""
    steps: list[_Step] = [_Parser(content).item()]
    result: Any = None
    while steps:
        try:
            steps.append(steps[-1].send(result))
            result = None
        except StopIteration as finished:
            steps.pop()
            result = finished.value
    assert isinstance(result, RObject)
    return result


class _Parser:
    def __init__(self, content: bytes) -> None:
        self._stream, self._referable, self._encoding = open_stream(content), list[RObject](), "ascii"
        version = self._stream.integers(3)[0]
        if version not in (2, 3):
            raise ValueError(f"it has version {version} of R's format")
        if version == 3:
            with suppress(LookupError):
                self._encoding = codecs.lookup(self._stream.string(self._stream.integer()).decode()).name

    def item(self, flags: int | None = None) -> _Step:
        flags = self._stream.integer() if flags is None else flags
        kind, result = flags & 255, RObject()
        if kind == _REFERENCE:
            return self._referable[((flags >> 8) or self._stream.integer()) - 1]
        if kind in _PAIRS:
            return (yield self._pairs(flags))
        if kind == _ALTREP:
            about, state, attributes = (yield self.item()), (yield self.item()), (yield self.item())
            result = _expanded(str(about.values[0].texts()[0]), state)
            return RObject(result.kind, result.values, attributes.by_name())
        if kind == _SYMBOL:
            self._referable.append(result := RObject("text", [self._string()]))
        elif kind in (_LOGICAL, _INTEGER):
            result = RObject("logical" if kind == _LOGICAL else "integer", self._stream.integers(self._length()))
        elif kind == _DOUBLE:
            result = RObject("double", self._stream.doubles(self._length()))
        elif kind == _CHARACTER:
            result = RObject("text", [self._string() for _ in range(self._length())])
        elif kind in (_LIST, _EXPRESSION):
            result = RObject("list", [])
            for _ in range(self._length()):
                result.values.append((yield self.item()))
        else:
            yield self._step_over(kind)
        if flags & _HAS_ATTRIBUTES:
            result.attributes = (yield self.item()).by_name()
        return result

    def _length(self) -> int:
        if (length := self._stream.integer()) < 0:
            raise ValueError("it holds a vector of over two billion values")
        return length

    def _string(self) -> str | bytes | None:
        flags, length = self._stream.integer(), self._stream.integer()
        if length < 0:
            return None
        text = self._stream.string(length)
        try:
            # R takes Latin-1 for the Windows code page that extends it.
            return text.decode("utf-8" if flags & _IS_UTF8 else "cp1252" if flags & _IS_LATIN1 else self._encoding)
        except UnicodeError:
            return text

    def _pairs(self, flags: int) -> _Step:
        """A chain of pairs, as a list with names. An end other than NULL is its last item."""
        names, items = [], []
        while flags & 255 in _PAIRS:
            if flags & _HAS_ATTRIBUTES:
                yield self.item()
            tag = (yield self.item()).texts() if flags & _HAS_TAG else []
            names.append(tag[0] if tag else None)
            items.append((yield self.item()))
            flags = self._stream.integer()
        if flags & 255 != _NULL:
            items.append((yield self.item(flags)))
        return RObject("list", items, {"names": RObject("text", names)})

    def _step_over(self, kind: int) -> _Step:
        stream, parts = self._stream, 0
        if kind in (_ENVIRONMENT, _POINTER, _WEAK_REFERENCE, *_KNOWN_BY_NAME):
            self._referable.append(RObject())
        if kind == _ENVIRONMENT:
            stream.integer()  # whether it is locked
            parts = 4
        elif kind == _POINTER:
            parts = 2
        elif kind in _KNOWN_BY_NAME:
            parts = stream.integers(2)[1]
        elif kind in (_SPECIAL, _BUILTIN, _STRING):
            if (length := stream.integer()) >= 0:
                stream.string(length)
        elif kind == _COMPLEX:
            stream.doubles(2 * self._length())
        elif kind == _RAW:
            stream.skip_bytes(self._length())
        elif kind == _BYTECODE:
            stream.integer()  # the number of shared calls
            yield self._bytecode_part(_BYTECODE)
        elif kind not in (_S4, _WEAK_REFERENCE, *_WITHOUT_CONTENT):
            raise ValueError(f"it holds an object of the unknown type {kind}")
        for _ in range(parts):
            yield self.item()
        return RObject()

    def _bytecode_part(self, kind: int) -> _Step:
        stream = self._stream
        if kind == _SHARED_CALL:
            kind = stream.integers(2)[1]
        if kind == _SHARED_CALL_AGAIN:
            stream.integer()
            return RObject()
        if kind in _PAIRS_WITH_ATTRIBUTES:
            yield self.item()
        yield self.item()  # the instructions, a pair's tag, or a plain constant
        is_pair = kind in (_CALL, _PAIRLIST, *_PAIRS_WITH_ATTRIBUTES)
        for _ in range(stream.integer() if kind == _BYTECODE else 2 * is_pair):
            yield self._bytecode_part(stream.integer())
        return RObject()


def _expanded(form: str, state: RObject) -> RObject:
    """A vector that R saved in a short form, such as 1:100."""
    if form.startswith("wrap_"):
        wrapped: RObject = state.values[0]
        return wrapped
    if form in ("compact_intseq", "compact_realseq") and state.values[0] <= limits.ROWS:
        length, first, step = map(int, state.values)
        values = range(first, first + length * step, step)  # takes no memory unless its column is used
        return RObject("integer" if form == "compact_intseq" else "double", values)
    if form == "deferred_string":
        numbers, penalty = state.values
        return RObject("text", [_as_character(number, int(penalty.values[0])) for number in numbers.values])
    return RObject()


def _as_character(number: Any, scientific_penalty: int) -> str | None:
    """The number as R's as.character writes it."""
    if not isinstance(number, float):
        return None if number == NA_INTEGER else str(number)
    if np.isnan(number):
        return None
    rounded = float(f"{number:.15g}")
    fixed, scientific = np.format_float_positional(rounded, trim="-"), np.format_float_scientific(rounded, trim="-")
    return scientific if len(fixed) > len(scientific) + scientific_penalty else fixed
