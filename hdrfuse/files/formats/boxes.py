"""The boxes of ISO's base media format, which HEIC, AVIF and JPEG XL are built of."""

import io
import struct
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO


def walk(file: BinaryIO) -> Iterator[tuple[bytes, int]]:
    """Each box's kind and size, with the file placed at its content."""
    end, start = file.seek(0, io.SEEK_END), 0
    while start + 8 <= end:
        file.seek(start)
        size, kind = struct.unpack(">I4s", file.read(8))
        size = int.from_bytes(file.read(8), "big") if size == 1 else size or end - start
        start += size
        if start > end and kind in (b"mdat", b"meta", b"jxlc", b"jxlp"):
            raise ValueError("the file is truncated")
        if not file.tell() <= start <= end:  # Some phones add bytes of their own at the end.
            return
        yield kind, start - file.tell()


def read(path: Path, *kinds: bytes) -> list[tuple[bytes, bytes]]:
    """The file's boxes of these kinds. Refuses a file whose pixels are cut short."""
    with path.open("rb") as file:
        return [(kind, file.read(size)) for kind, size in walk(file) if kind in kinds]


def split(data: bytes) -> list[tuple[bytes, bytes]]:
    file = io.BytesIO(data)
    return [(kind, file.read(size)) for kind, size in walk(file)]


def box(kind: bytes, *parts: bytes) -> bytes:
    return b"".join([struct.pack(">I4s", 8 + sum(map(len, parts)), kind), *parts])
