"""Finding the segments at the head of a JPEG."""

import struct
from collections.abc import Container

FRAMES = (0xFFC0, 0xFFC1, 0xFFC2)  # baseline, extended and progressive
SCANS = (0xFFDA,)
SIZE_AT = 5  # in a frame's segment: the height, then the width


def find(markers: Container[int], data: bytes) -> slice:
    """Where the first segment of such a kind lies. Raises struct.error if there is none."""
    start = 2  # The start marker has no length.
    while True:
        marker, length = struct.unpack_from(">HH", data, start)
        if marker in markers:
            return slice(start, start + 2 + length)
        start += 2 + length
