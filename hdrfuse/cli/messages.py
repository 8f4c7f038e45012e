"""Lines for the terminal. Results go to standard output, and trouble to standard error."""

import sys
from typing import TextIO


def say(line: str) -> None:
    """Prints a result."""
    _print(line, sys.stdout)


def warn(line: str) -> None:
    _print(f"hdrfuse: warning: {line}", sys.stderr)


def complain(line: str) -> None:
    _print(f"hdrfuse: error: {line}", sys.stderr)


def _print(line: str, stream: TextIO) -> None:
    """A file's name may hold line breaks, terminal codes, or letters that the locale lacks."""
    line = "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in line)
    encoding = stream.encoding or "utf-8"
    print(line.encode(encoding, "backslashreplace").decode(encoding), file=stream)
