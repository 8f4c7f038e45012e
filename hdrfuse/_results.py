"""Arrays for results, in the memory of the last large one that the caller has let go.

The system must clear fresh memory, which takes a fifth of the time of fusing 12 megapixels.
"""

from __future__ import annotations

import math
import weakref
from collections import deque
from typing import Any

import numpy as np

from hdrfuse._images import Array

# The C library recycles smaller blocks itself, and larger ones are too much to hold on to.
_RECYCLED_BYTES = range(32 << 20, 80_000_000)

_spare: deque[Array] = deque(maxlen=1)  # whose steps are atomic, so threads need no lock


def new_result(shape: tuple[int, ...], dtype: np.dtype[Any]) -> Array:
    """As `numpy.empty`."""
    size = math.prod(shape) * dtype.itemsize
    if size not in _RECYCLED_BYTES:
        return np.empty(shape, dtype)
    memory = _take_spare(size)
    if memory is None:
        memory = np.empty(size, np.uint8)
    # Every view of the result refers to `lease`, as that is the last array before the buffer.
    lease = np.frombuffer(memory.data, dtype)
    weakref.finalize(lease, _spare.append, memory)
    return lease.reshape(shape)


def _take_spare(size: int) -> Array | None:
    """One of another size is freed."""
    try:
        memory = _spare.pop()
    except IndexError:
        return None
    return memory if memory.size == size else None
