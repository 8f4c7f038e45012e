"""Memory whose pages are all there already. Getting them can take as long as decoding a JPEG.

Huge pages take a quarter of the time of small ones, unless they have lain idle in a virtual
machine: it gives those back to its host, and they then take three times as long as small ones.
"""

import ctypes
import mmap
import os
import time
from contextlib import suppress

_USE_HUGE = "NUMPY_MADVISE_HUGEPAGE"  # If NumPy is still loading, its arrays follow this too.
_STEP = 2**23  # bytes
_SLOW = 0.005  # seconds a step; small pages take a little less


def touched_memory(size: int) -> mmap.mmap:
    """Takes huge pages until they prove slow. Other threads run meanwhile."""
    memory = mmap.mmap(-1, size, access=mmap.ACCESS_COPY)
    address = ctypes.addressof(ctypes.c_char.from_buffer(memory))
    for start in range(0, size, _STEP):
        with suppress(AttributeError, OSError):  # Only Linux takes the advice.
            is_slow = os.environ.get(_USE_HUGE) == "0"
            memory.madvise(mmap.MADV_NOHUGEPAGE if is_slow else mmap.MADV_HUGEPAGE)
        began = time.thread_time()
        ctypes.memset(address + start, 0, min(_STEP, size - start))  # It lets go of the GIL.
        if time.thread_time() - began > _SLOW:
            os.environ[_USE_HUGE] = "0"
    return memory
