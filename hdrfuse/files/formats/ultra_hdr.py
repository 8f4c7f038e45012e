"""The metadata that makes two JPEGs, one after the other, a picture with a gain map.

Android 14 reads the XMP form (Ultra HDR), and later systems that of ISO 21496-1.
"""

import struct

import numpy as np
from PIL.TiffTags import LONG, UNDEFINED

from ..metadata import xmp
from ..picture import Pixels
from ..pixels import with_depth

_ISO_PREFIX = b"urn:iso:std:iso:ts:21496:-1\0"
ISO_MARK = _ISO_PREFIX + bytes(4)  # versions: the least that can read it, and the writer's
_IN_BASE_COLOURS = 0x40
_STEPS_A_STOP = 64
_INDEX_PREFIX = b"MPF\0"
_VERSION_TAG, _COUNT_TAG, _ENTRIES_TAG = 0xB000, 0xB001, 0xB002
_PRIMARY = 0x030000
_INDEX_HEAD = struct.Struct(">4sIH HHI4s HHII HHII I")  # a TIFF header, and one directory
_ENTRY = struct.Struct(">III4x")  # a picture's kind, length and offset
INDEX_BYTES = len(_INDEX_PREFIX) + _INDEX_HEAD.size + 2 * _ENTRY.size


def quantised(gain_map: Pixels) -> tuple[Pixels, float]:
    """The map as a grey picture, and the stops that its white means, which must be above 0."""
    peak = max(np.ceil(float(gain_map.max()) * _STEPS_A_STOP), 1) / _STEPS_A_STOP
    return with_depth(gain_map[..., None], 8, peak), float(peak)


def map_xmp(peak: float) -> bytes:
    """With no offsets, so that the light is exactly the picture's times 2 ** gain."""
    values = {
        "Version": "1.0",
        **dict.fromkeys(("GainMapMin", "HDRCapacityMin", "OffsetSDR", "OffsetHDR"), 0),
        **dict.fromkeys(("GainMapMax", "HDRCapacityMax"), peak),
        "Gamma": 1,
        "BaseRenditionIsHDR": False,
    }
    attributes = " ".join(f'hdrgm:{name}="{value}"' for name, value in values.items())
    return xmp.described(f'xmlns:hdrgm="{xmp.GAIN_MAP}" {attributes}')


def map_iso(peak: float) -> bytes:
    # The headrooms of the two renditions, the least and most gain, gamma, and the two offsets.
    values = (0, peak, 0, peak, 1, 0, 0)
    fractions = (struct.pack(">II", round(one * _STEPS_A_STOP), _STEPS_A_STOP) for one in values)
    return ISO_MARK + bytes([_IN_BASE_COLOURS]) + b"".join(fractions)


def directory_xmp(map_bytes: int) -> bytes:
    """What the picture's own XMP must say of the map."""
    items = "".join(
        f'<rdf:li rdf:parseType="Resource"><Container:Item {item} Item:Mime="image/jpeg"/></rdf:li>'
        for item in (
            'Item:Semantic="Primary"',
            f'Item:Semantic="GainMap" Item:Length="{map_bytes}"',
        )
    )
    return xmp.described(
        f'xmlns:Container="{xmp.CONTAINER}" xmlns:Item="{xmp.CONTAINER}item/" '
        f'xmlns:hdrgm="{xmp.GAIN_MAP}" hdrgm:Version="1.0"',
        f"<Container:Directory><rdf:Seq>{items}</rdf:Seq></Container:Directory>",
    )


def index(start: int, picture_bytes: int, map_bytes: int) -> bytes:
    """CIPA's multi-picture index, for a payload that lies at `start` in the file."""
    head = _INDEX_HEAD.pack(
        *(b"MM\0*", 8, 3),
        *(_VERSION_TAG, UNDEFINED, 4, b"0100"),
        *(_COUNT_TAG, LONG, 1, 2),
        *(_ENTRIES_TAG, UNDEFINED, 2 * _ENTRY.size, _INDEX_HEAD.size),
        0,
    )
    offset = picture_bytes - start - len(_INDEX_PREFIX)  # from the TIFF header
    entries = _ENTRY.pack(_PRIMARY, picture_bytes, 0) + _ENTRY.pack(0, map_bytes, offset)
    return _INDEX_PREFIX + head + entries
