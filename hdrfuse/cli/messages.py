"""Lines for the terminal. Results go to standard output, and trouble to standard error."""

import logging
import os
import sys
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, redirect_stderr
from pathlib import Path
from typing import TextIO

_PATIENCE = 1.5  # seconds before a bar appears


def say(line: str) -> None:
    """Prints a result."""
    _print(line, sys.stdout)


def warn(line: str) -> None:
    _print(f"hdrfuse: warning: {line}", sys.stderr)


def complain(line: str) -> None:
    _print(f"hdrfuse: error: {line}", sys.stderr)


@contextmanager
def late_bar(label: str) -> Iterator[Callable[[float], None] | None]:
    """Yields a `progress` function that draws a bar once the work has taken a while, or None if
    there is no terminal. It erases the bar at the end, before any warning is printed."""
    start, bar = time.monotonic(), None

    def show(done: float) -> None:
        nonlocal bar
        if bar is None and done < 1 and time.monotonic() - start >= _PATIENCE:
            from tqdm import tqdm  # not sooner, as it would slow every short run

            shape = "{l_bar}{bar}|"
            bar = tqdm(desc=label, total=1, initial=done, bar_format=shape, leave=False, miniters=0)
            stack.callback(bar.close)
        if bar is not None:
            bar.update(done - bar.n)
        if done >= 1:
            stack.close()

    with ExitStack() as stack:
        yield show if sys.stderr.isatty() else None


@contextmanager
def only_our_lines() -> Iterator[None]:
    """Shows each warning once as one line, and hides the codecs' own accounts of a bad file."""

    shown = set()

    def show(message: Warning | str, *_: object, **__: object) -> None:
        if str(message) not in shown:
            shown.add(str(message))
            warn(str(message))

    silence = logging.NullHandler()
    logging.root.addHandler(silence)
    try:
        with warnings.catch_warnings(), _without_native_stderr():
            warnings.filterwarnings("ignore", module=r"PIL\.")
            warnings.showwarning = show
            yield
    finally:
        logging.root.removeHandler(silence)


@contextmanager
def _without_native_stderr() -> Iterator[None]:
    """LibRaw prints straight to the descriptor, as well as returning its error."""
    stream = sys.__stderr__
    if stream is None or stream is not sys.stderr:  # The caller is collecting our lines itself.
        yield
        return
    descriptor = stream.fileno()
    with (
        os.fdopen(os.dup(descriptor), "w", buffering=1, encoding=stream.encoding) as ours,
        Path(os.devnull).open("wb") as nowhere,
        redirect_stderr(ours),
    ):
        os.dup2(nowhere.fileno(), descriptor)
        try:
            yield
        finally:
            os.dup2(ours.fileno(), descriptor)


def _print(line: str, stream: TextIO) -> None:
    """A file's name may hold line breaks, terminal codes, or letters that the locale lacks."""
    line = "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in line)
    encoding = stream.encoding or "utf-8"
    print(line.encode(encoding, "backslashreplace").decode(encoding), file=stream)
