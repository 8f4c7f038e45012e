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
from .jpeg_markers import FRAMES, SCANS, SIZE_AT, find

Part = bytes | memoryview

_ROWS = 64  # At the greatest width, such a strip has just under the 65,536 blocks that it may.
_BLOCKS = {"Gray": (8, 8), "444": (8, 8), "422": (8, 16), "420": (16, 16)}  # height and width
_JFIF_BYTES = 20  # the start marker and libjpeg's JFIF segment
_INTERVAL = 0xFFDD
_RESTARTS = [bytes([0xFF, code]) for code in range(0xD0, 0xD8)]


def coded_in_strips(pixels: Pixels, quality: int, sampling: str, threads: int | None) -> list[Part]:
    """The parts of a file. Metadata belongs after the first."""
    height, width, channels = pixels.shape
    space, sampling = ("GRAY", "Gray") if channels == 1 else ("RGB", sampling)

    def code(strip: Pixels) -> bytes:
        return bytes(simplejpeg.encode_jpeg(contiguous(strip), quality, space, sampling, False))

    strips = list(in_strips(code, pixels, _ROWS, threads))
    frame, scan = find(FRAMES, strips[0]), find(SCANS, strips[0])
    head = bytearray(strips[0][: scan.stop])
    struct.pack_into(">H", head, frame.start + SIZE_AT, height)
    tall, wide = _BLOCKS[sampling]
    interval = struct.pack(">3H", _INTERVAL, 4, _ROWS // tall * math.ceil(width / wide))
    head[scan.start : scan.start] = interval
    # Each strip's end marker gives way to a restart marker, except the last one's.
    parts: list[Part] = [bytes(head[:_JFIF_BYTES]), bytes(head[_JFIF_BYTES:])]
    for strip, restart in zip(strips[:-1], cycle(_RESTARTS)):
        parts += [memoryview(strip)[scan.stop : -2], restart]
    return [*parts, strips[-1][scan.stop :]]
