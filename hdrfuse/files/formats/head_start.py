"""Decoding JPEGs while a command is still importing the rest of itself.

The codec must wait for NumPy, which takes a fifth of a short run to load. Until then the threads
read their files and have the system hand over the memory for the pixels.

Only an ordinary, sound file gains by it. Any other is left to the reader, which says what is wrong.
"""

import ctypes
import mmap
import os
import struct
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from pathlib import Path
from threading import Lock
from typing import TYPE_CHECKING

from ..background import DECODERS, Worker
from . import FORMAT_OF_SUFFIX
from .jpeg_markers import FRAMES, SIZE_AT, find

if TYPE_CHECKING:
    from ..picture import Pixels

_MOST_PIXELS = 2**25  # A larger claim must pass the reader's checks first.
_IMPORTING = Lock()
_PREPARING = Lock()  # One thread at a time leaves the imports a core.


class _Decoder:
    def __init__(self, path: Path) -> None:
        self.pixels: Pixels | None = None
        self.worker = Worker(lambda: self._decode(path))

    def _decode(self, path: Path) -> None:
        with suppress(Exception):
            with _PREPARING:
                data = path.read_bytes()
                memory = _memory_for(data)
            with _IMPORTING:
                import simplejpeg
            if simplejpeg.decode_jpeg_header(data)[2] == "YCbCr":
                self.pixels = simplejpeg.decode_jpeg(data, "RGB", buffer=memory)


def _memory_for(jpeg: bytes) -> mmap.mmap:
    """Room for its pixels, with every page touched: that is a third of the time of decoding."""
    height, width = struct.unpack_from(">HH", jpeg, find(FRAMES, jpeg).start + SIZE_AT)
    if height * width > _MOST_PIXELS:
        raise MemoryError
    memory = mmap.mmap(-1, height * width * 3, access=mmap.ACCESS_COPY)
    # Unlike Python's own ways to fill it, this lets other threads run.
    ctypes.memset(ctypes.byref(ctypes.c_char.from_buffer(memory)), 0, len(memory))
    return memory


_started: dict[Path, _Decoder] = {}


@contextmanager
def head_start(paths: Iterable[Path], threads: int | None) -> Iterator[None]:
    """Starts on as many of the first files as there are threads."""
    jpegs = [path for path in paths if FORMAT_OF_SUFFIX.get(path.suffix.lower()) == "jpeg"]
    # A virtual machine gives idle huge pages back to its host, and they then take three times as
    # long to get as small ones. They pay only in a run that is long enough to reuse them.
    if jpegs and "numpy" not in sys.modules:
        os.environ.setdefault("NUMPY_MADVISE_HUGEPAGE", "0")
    try:
        with _IMPORTING:
            for path in filter(Path.is_file, dict.fromkeys(jpegs[: threads or DECODERS])):
                _started[path] = _Decoder(path)
            import_module("simplejpeg")
        yield
    finally:
        _started.clear()


def decoded(path: Path) -> "Pixels | None":
    """Waits for the file's pixels, if it was started on. They are handed over once."""
    if decoder := _started.pop(path, None):
        decoder.worker.join()
    return decoder.pixels if decoder else None
