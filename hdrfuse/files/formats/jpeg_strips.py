"""Coding a JPEG on several threads.

After a restart marker the coder starts afresh, as it does in a new file. So strips that are coded
as files of their own, with the same tables, join up to the very pixels of one whole.
"""

import math
import struct
from itertools import cycle

import simplejpeg

from ..background import in_strips
from ..picture import Pixels
from ..pixels import contiguous

_ROWS = 64  # At the greatest width, such a strip has just under the 65,536 blocks that it may.
_BLOCKS = {"Gray": (8, 8), "444": (8, 8), "422": (8, 16), "420": (16, 16)}  # height and width
_JFIF_BYTES = 20  # the start marker and libjpeg's JFIF segment
_FRAME, _SCAN, _INTERVAL = 0xFFC0, 0xFFDA, 0xFFDD
_HEIGHT_AT = 5  # in the frame's segment
_RESTARTS = [bytes([0xFF, code]) for code in range(0xD0, 0xD8)]


def coded_in_strips(
    pixels: Pixels, quality: int, sampling: str, threads: int | None
) -> list[bytes]:
    """The parts of a file. Metadata belongs after the first."""
    height, width, channels = pixels.shape
    space, sampling = ("GRAY", "Gray") if channels == 1 else ("RGB", sampling)

    def code(strip: Pixels) -> bytes:
        return bytes(simplejpeg.encode_jpeg(contiguous(strip), quality, space, sampling, False))

    strips = list(in_strips(code, pixels, _ROWS, threads))
    frame, scan = (_find(marker, strips[0]) for marker in (_FRAME, _SCAN))
    head = bytearray(strips[0][: scan.stop])
    struct.pack_into(">H", head, frame.start + _HEIGHT_AT, height)
    tall, wide = _BLOCKS[sampling]
    interval = struct.pack(">3H", _INTERVAL, 4, _ROWS // tall * math.ceil(width / wide))
    head[scan.start : scan.start] = interval
    # Each strip's end marker gives way to a restart marker, except the last one's.
    joined = (one[scan.stop : -2] + mark for one, mark in zip(strips[:-1], cycle(_RESTARTS)))
    return [bytes(head[:_JFIF_BYTES]), bytes(head[_JFIF_BYTES:]), *joined, strips[-1][scan.stop :]]


def _find(marker: int, data: bytes) -> slice:
    """Where the first segment of this kind lies."""
    start = _JFIF_BYTES
    while True:
        kind, length = struct.unpack_from(">HH", data, start)
        if kind == marker:
            return slice(start, start + 2 + length)
        start += 2 + length
