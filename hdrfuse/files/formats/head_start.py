"""Decoding JPEGs while a command is still importing the rest of itself.

The codec must wait for NumPy, which takes a fifth of a short run to load. Until then the threads
read their files and have the system hand over the memory for the pixels.

Only an ordinary, sound file gains by it. Any other is left to the reader, which says what is wrong.
"""

import struct
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from pathlib import Path
from threading import Lock
from typing import TYPE_CHECKING

from ..background import DECODERS, Worker
from . import FORMAT_OF_SUFFIX
from .jpeg_markers import FRAMES, SIZE_AT, find
from .memory import touched_memory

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
                height, width = struct.unpack_from(">HH", data, find(FRAMES, data).start + SIZE_AT)
                if height * width > _MOST_PIXELS:
                    return
                memory = touched_memory(height * width * 3)
            with _IMPORTING:
                import simplejpeg
            if simplejpeg.decode_jpeg_header(data)[2] == "YCbCr":
                self.pixels = simplejpeg.decode_jpeg(data, "RGB", buffer=memory)


_started: dict[Path, _Decoder] = {}


@contextmanager
def head_start(paths: Iterable[Path], threads: int | None) -> Iterator[None]:
    """Starts on as many of the first files as there are threads."""
    jpegs = [path for path in paths if FORMAT_OF_SUFFIX.get(path.suffix.lower()) == "jpeg"]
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
