"""The numbers and strings of a file that R saved, in each of its three forms: portable, native and ASCII."""

import codecs
import io
import re
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

NA_INTEGER = -(2**31)
_START = re.compile(rb"(?:RD[XABN][23]\r?\n)?([XAB])\r?\n")


class Stream(Protocol):
    def integer(self) -> int: ...
    def integers(self, count: int) -> NDArray[Any]: ...
    def doubles(self, count: int) -> NDArray[Any]: ...
    def string(self, length: int) -> bytes: ...
    def skip_bytes(self, count: int) -> None: ...


def open_stream(content: bytes) -> Stream:
    """Raises ValueError, as its stream does, if the content is not what R writes."""
    if not (start := _START.match(content)):
        raise ValueError("it does not start as R's files do")
    file = io.BytesIO(content)
    file.seek(start.end())
    return _Ascii(file) if start[1] == b"A" else _Binary(file, big_endian=start[1] == b"X")


class _Binary:
    def __init__(self, file: io.BytesIO, *, big_endian: bool) -> None:
        self._file, self._big_endian = file, big_endian

    def integer(self) -> int:
        return int.from_bytes(self.string(4), "big" if self._big_endian else "little", signed=True)

    def integers(self, count: int) -> NDArray[Any]:
        return np.frombuffer(self.string(4 * count), ">i4" if self._big_endian else "<i4")

    def doubles(self, count: int) -> NDArray[Any]:
        return np.frombuffer(self.string(8 * count), ">f8" if self._big_endian else "<f8")

    def string(self, length: int) -> bytes:
        if len(read := self._file.read(length)) != length:
            raise ValueError("it is cut short")
        return read

    def skip_bytes(self, count: int) -> None:
        self.string(count)


class _Ascii:
    """Each value has a line of its own."""

    def __init__(self, file: io.BytesIO) -> None:
        self._file = file

    def _line(self) -> bytes:
        if not (line := self._file.readline()):
            raise ValueError("it is cut short")
        return line.strip()

    def integer(self) -> int:
        return NA_INTEGER if (line := self._line()) == b"NA" else int(line)

    def integers(self, count: int) -> NDArray[Any]:
        return np.array([self.integer() for _ in range(count)], dtype=np.int32)

    def doubles(self, count: int) -> NDArray[Any]:
        lines = (self._line().decode().replace("NA", "nan") for _ in range(count))
        return np.array([float.fromhex(line) if "x" in line else float(line) for line in lines])

    def string(self, length: int) -> bytes:
        # Python knows all of C's escapes but that of the question mark.
        line = re.sub(rb"\\(.)", lambda escape: b"?" if escape[1] == b"?" else escape[0], self._line())
        return codecs.decode(line, "unicode_escape").encode("latin-1")

    def skip_bytes(self, count: int) -> None:
        for _ in range(count):
            self._line()
