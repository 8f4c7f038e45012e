"""Decoding JPEGs while a command is still importing the rest of itself.

Only an ordinary, sound file gains by it. Any other is left to the reader, which says what is wrong.
"""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from threading import Thread
from typing import TYPE_CHECKING

import simplejpeg

from ..background import DECODERS
from . import FORMAT_OF_SUFFIX

if TYPE_CHECKING:
    from ..picture import Pixels

_MOST_PIXELS = 2**25  # A larger claim must pass the reader's checks first.


class _Decoder(Thread):
    def __init__(self, path: Path) -> None:
        super().__init__(daemon=True)
        self.path = path
        self.pixels: Pixels | None = None

    def run(self) -> None:
        with suppress(Exception):
            data = self.path.read_bytes()
            height, width, space, _ = simplejpeg.decode_jpeg_header(data)
            if space == "YCbCr" and height * width <= _MOST_PIXELS:
                self.pixels = simplejpeg.decode_jpeg(data, "RGB")


_started: dict[Path, _Decoder] = {}


@contextmanager
def head_start(paths: Iterable[Path], threads: int | None) -> Iterator[None]:
    """Starts on as many of the first files as there are threads."""
    jpegs = [path for path in paths if FORMAT_OF_SUFFIX.get(path.suffix.lower()) == "jpeg"]
    try:
        for path in filter(Path.is_file, dict.fromkeys(jpegs[: threads or DECODERS])):
            with suppress(RuntimeError):  # no thread to be had
                decoder = _Decoder(path)
                decoder.start()
                _started[path] = decoder
        yield
    finally:
        _started.clear()


def decoded(path: Path) -> "Pixels | None":
    """Waits for the file's pixels, if it was started on. They are handed over once."""
    if decoder := _started.pop(path, None):
        decoder.join()
    return decoder.pixels if decoder else None
