"""BMP, through Pillow."""

import struct
from pathlib import Path

import numpy as np
from PIL.BmpImagePlugin import BmpImageFile

from ..picture import Header, Metadata, Picture

_FILE_HEADER_BYTES = 14
_VERSION_5 = struct.Struct("<I52x4s52xII4x")  # its size, the colour space, and a profile's place
_SHOWN_AS = {"1": "L", "P": "RGB"}


def probe(path: Path) -> Header:
    with BmpImageFile(path) as image:
        return Header(path, *image.size, Metadata(icc=_profile(path)))


def _profile(path: Path) -> bytes | None:
    with path.open("rb") as file:
        file.seek(_FILE_HEADER_BYTES)
        fields = file.read(_VERSION_5.size).ljust(_VERSION_5.size)
        size, space, offset, length = _VERSION_5.unpack(fields)
        if (size, space[::-1]) != (_VERSION_5.size, b"MBED"):
            return None
        file.seek(_FILE_HEADER_BYTES + offset)
        return file.read()[:length] or None


def decode(header: Header, *, rough: bool) -> Picture:
    with BmpImageFile(header.path) as image:
        shown = image.convert(_SHOWN_AS.get(image.mode, image.mode))
    return Picture(np.atleast_3d(np.asarray(shown)), header.metadata)
