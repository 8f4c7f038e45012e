"""What goes wrong with files, always told with the file's name."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

OUT_OF_MEMORY = "not enough memory"


class FileError(ValueError):
    """A file cannot be read, written or used. The message starts with its name."""


class FusionWarning(UserWarning):
    """The picture was made, but may not be the one that was meant."""


def describe(error: BaseException) -> str:
    """One line for a person to read."""
    if isinstance(error, MemoryError):
        return OUT_OF_MEMORY
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}" if error.filename else error.strerror
    return str(error).strip() or type(error).__name__


@contextmanager
def blaming(path: Path | str, action: str) -> Iterator[None]:
    """Turns whatever a codec or the system raises into a FileError."""
    try:
        yield
    except FileError:
        raise
    except Exception as error:  # On damaged data, codecs raise nearly every type there is.
        cause = getattr(error, "strerror", None) or " ".join(describe(error).split())
        raise FileError(f"{path}: cannot {action}: {cause}") from error
