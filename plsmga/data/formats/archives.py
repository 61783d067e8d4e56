"""Unpacks zips and compressed files, within a limit."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import PurePosixPath
from typing import Any

from plsmga import limits
from plsmga.errors import InputError, PlsmgaError
from plsmga.spec.load import DATA_ENDINGS

_COMPRESSED: dict[bytes, Callable[[Any], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh[1-9]1AY": bz2.open,
    b"\xfd7zXZ": lzma.open,
}
_BYTES_AT_ONCE = 1 << 24


class Zip:
    def __init__(self, content: bytes, file: str) -> None:
        self._file = file
        with _unpacking(file):
            self._zip = zipfile.ZipFile(io.BytesIO(content))
        # Python reads no more of a member than its stated size.
        if sum(member.file_size for member in self._zip.infolist()) > limits.UNPACKED_BYTES:
            raise _too_large(file)
        # Some programs on Windows write the folders with backslashes.
        self._members = {member.filename.replace("\\", "/"): member for member in self._zip.infolist()}
        self.names = list(self._members)
        self.has_backslashes = any("\\" in member.orig_filename for member in self._members.values())

    @property
    def data_files(self) -> list[str]:
        """The names of the data files, without the hidden files that macOS and Excel leave beside them."""
        paths = {name: PurePosixPath(name) for name in self.names}
        visible = [name for name, path in paths.items() if not path.name.startswith((".", "~$"))]
        return [name for name in visible if paths[name].suffix.lower() in {*DATA_ENDINGS, ".txt", ".dat"} - {".zip"}]

    def read(self, name: str) -> bytes:
        with _unpacking(self._file):
            return self._zip.read(self._members[name])

    def repacked(self, replaced: Mapping[str, bytes]) -> bytes:
        """A zip of the same members under their `names`, some with other content."""
        with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            for name in self.names:
                archive.writestr(name, replaced[name] if name in replaced else self.read(name))
        return content.getvalue()


def decompressed(content: bytes, file: str) -> bytes:
    """Unpacks gzip, bzip2 or xz, and returns other content as it is."""
    opener = next((opener for start, opener in _COMPRESSED.items() if re.match(start, content)), None)
    if opener is None:
        return content
    unpacked = io.BytesIO()
    with _unpacking(file), opener(io.BytesIO(content)) as stream:
        while unpacked.write(stream.read(_BYTES_AT_ONCE)):
            if unpacked.tell() > limits.UNPACKED_BYTES:
                raise _too_large(file)
    return unpacked.getvalue()


@contextmanager
def _unpacking(file: str) -> Iterator[None]:
    try:
        yield
    except (zipfile.BadZipFile, zlib.error, lzma.LZMAError, OSError, EOFError, RuntimeError, ValueError) as error:
        reason = "it has a password" if "password" in str(error) else str(error)
        help = "Download or save it again, or unpack it yourself."
        raise InputError.of(f"Cannot unpack this workbook or archive: {reason}.", help, file=file) from error


def _too_large(file: str) -> PlsmgaError:
    message = f"This unpacks to more than the limit of {limits.UNPACKED_BYTES >> 30} GiB."
    return InputError.of(message, "Unpack it yourself, or save the data as CSV.", file=file)
