"""Reading and writing one directory of TIFF tags, through Pillow.

They are handled one by one because its whole-block interface forgets the tags' types and spoils
text that is not ASCII.
"""

import struct
from contextlib import suppress
from typing import Any, BinaryIO, NamedTuple

from PIL.ExifTags import GPS, IFD
from PIL.ExifTags import Base as Tag
from PIL.TiffImagePlugin import ImageFileDirectory_v2
from PIL.TiffTags import ASCII

_UTF8 = 129  # the type that Exif 3.0 added
_MOST_TEXT_BYTES = 2**20
_UNICODE = b"UNICODE\0"  # starts UTF-16 in the directory's byte order
_MAY_BE_UNICODE = {
    (IFD.Exif, Tag.UserComment),
    (IFD.GPSInfo, GPS.GPSProcessingMethod),
    (IFD.GPSInfo, GPS.GPSAreaInformation),
}


class Entry(NamedTuple):
    type: int
    value: Any


def read(file: BinaryIO, group: int, offset: int | None) -> dict[int, Entry]:
    """The directory at `offset`, or else the file's first, with values fit for `pack`."""
    file.seek(0)
    head = file.read(16)
    order = b"II" if head.startswith(b"II") else b"MM"
    is_big = head[2:4] in (b"+\0", b"\0+")  # Some RAW formats have magic numbers of their own.
    head = b"II+\0" + head[4:] if is_big else b"II*\0" + head[4:8]
    directory = ImageFileDirectory_v2(head, order, group or None)
    start = file.seek(directory.next if offset is None else offset)
    directory.load(file)
    file.seek(start)
    entries = _utf8_entries(file, "<" if order == b"II" else ">") if not is_big else {}
    for tag in directory:
        value = directory[tag]
        # Pillow reads text as Latin-1, so this gives back its bytes in whatever encoding they were.
        value = value.encode("latin-1") if isinstance(value, str) else value
        if (group, tag) in _MAY_BE_UNICODE and isinstance(value, bytes):
            value = _little_endian(value, is_big_endian=order == b"MM")
        entries[tag] = Entry(directory.tagtype[tag], value)
    return entries


def _utf8_entries(file: BinaryIO, order: str) -> dict[int, Entry]:
    """Pillow skips these. They become text of the old type, in which UTF-8 is understood too."""
    (count,) = struct.unpack(order + "H", file.read(2))
    rows, entries = file.read(12 * count), {}
    for tag, kind, size, text in struct.iter_unpack(order + "HHI4s", rows[: len(rows) // 12 * 12]):
        if kind == _UTF8 and size <= _MOST_TEXT_BYTES:
            if size > len(text):
                file.seek(*struct.unpack(order + "I", text))
                text = file.read(size)
            entries[tag] = Entry(ASCII, text[:size].rstrip(b"\0"))
    return entries


def _little_endian(value: bytes, *, is_big_endian: bool) -> bytes:
    text = value[len(_UNICODE) : len(value) // 2 * 2]
    if not value.startswith(_UNICODE):
        return value
    # Some writers ignore the directory's order. A mark shows it, as do the zeros of Latin letters.
    lead = text[::2].count(0) - text[1::2].count(0)
    if text[:2] in (b"\xfe\xff", b"\xff\xfe"):
        is_big_endian = text[:2] == b"\xfe\xff"
    elif 4 * abs(lead) > len(text.rstrip(b"\0")):
        is_big_endian = lead > 0
    swapped = bytes(text[index ^ 1] for index in range(len(text)))
    return _UNICODE + swapped if is_big_endian else value


def pack(entries: dict[int, Entry], group: int, offset: int) -> bytes:
    """Little-endian, for this offset in a TIFF structure."""

    def packed(chosen: dict[int, Entry]) -> bytes:
        directory = ImageFileDirectory_v2(group=group or None)
        for tag, entry in chosen.items():
            directory.tagtype[tag] = entry.type
            directory[tag] = entry.value
        return directory.tobytes(offset)

    def is_sound(tag: int) -> bool:
        try:
            packed({tag: entries[tag]})
        except Exception:  # such as 0/0, which cameras write for "unknown"
            return False
        return True

    with suppress(Exception):
        return packed(entries)
    return packed({tag: entry for tag, entry in entries.items() if is_sound(tag)})
