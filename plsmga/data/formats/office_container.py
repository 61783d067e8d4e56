"""Microsoft Office's container of streams ([MS-CFB]), which holds an .xls workbook or an encrypted one."""

import re
import struct

START = b"\xd0\xcf\x11\xe0"
_ENTRY_BYTES = 128
_SMALLEST_STREAM = 4096  # a smaller one shares its sectors with others


def has_stream(content: bytes, name: str) -> bool:
    return _directory_entry(content, name) is not None


def stream_parts(content: bytes, name: str) -> list[slice]:
    """Where the stream's sectors lie, in order. Empty if it has none of its own, or the container is damaged."""
    if (entry := _directory_entry(content, name)) is None:
        return []
    size = 1 << content[30]

    def numbers_in(sector: int) -> tuple[int, ...]:
        return struct.unpack_from(f"<{size // 4}I", content, (sector + 1) * size)

    try:
        sector, length = struct.unpack_from("<II", content, entry + 116)
        table_length, more_of_table = struct.unpack_from("<I20xI", content, 44)
        if max(length, table_length * size) > len(content) or length < _SMALLEST_STREAM or size not in (512, 4096):
            return []
        table = list(struct.unpack_from("<109I", content, 76))
        while len(table) < table_length:
            *more, more_of_table = numbers_in(more_of_table)
            table += more
        following, parts = [number for part in table[:table_length] for number in numbers_in(part)], []
        for done in range(0, length, size):
            parts.append(slice((sector + 1) * size, (sector + 1) * size + min(size, length - done)))
            sector = following[sector]
    except (struct.error, IndexError):
        return []
    return parts


def _directory_entry(content: bytes, name: str) -> int | None:
    """An entry starts with the name, and states that name's length. So a cell's text is not taken for one."""
    spelled = f"{name}\0".encode("utf-16-le")
    entry = re.compile(re.escape(spelled) + b".{%d}" % (64 - len(spelled)) + re.escape(bytes([len(spelled), 0])), re.S)
    starts = (found.start() for found in entry.finditer(content)) if content.startswith(START) else ()
    return next((start for start in starts if start % _ENTRY_BYTES == 0), None)
