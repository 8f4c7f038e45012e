"""Writing a file whole or not at all."""

import os
from collections.abc import Callable, Iterable
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import BinaryIO, TypeVar

from .._options import Progress
from .background import in_background
from .errors import FileError, blaming
from .picture import PathLike

_Result = TypeVar("_Result")


def check_output(path: PathLike, *, overwrite: bool, inputs: Iterable[PathLike] = ()) -> None:
    """Refuses an output that would replace an input, or anything at all without `overwrite`."""
    path = Path(path)
    with blaming(path, "write"):
        if not path.parent.is_dir():
            raise FileError(f"{path}: the folder {path.parent} does not exist")
        if not os.path.lexists(path):
            return
        if path.exists() and not path.is_file():
            raise FileError(f"{path}: is a folder or a device, not a file")
        if path.exists() and any(Path(other).exists() and path.samefile(other) for other in inputs):
            raise FileError(f"{path}: is one of the inputs, which are never replaced")
    if not overwrite:
        raise _already_exists(path)


def create(
    path: Path,
    write: Callable[[BinaryIO], _Result],
    *,
    overwrite: bool,
    progress: Progress | None = None,
) -> _Result:
    """Has `write` fill a hidden file, which takes the name `path` once it is safely on disk."""
    temporary = path.with_name(f".hdrfuse-{os.urandom(8).hex()}.tmp")

    def fill() -> _Result:
        with blaming(path, "write"):
            return write(file)

    with ExitStack() as cleanup:
        cleanup.callback(_quietly, temporary.unlink)
        with blaming(path, "write"):
            file = temporary.open("x+b")
            cleanup.callback(_quietly, file.close)
        (result,) = in_background([fill], 1, progress)
        with blaming(path, "write"):
            file.flush()
            os.fsync(file.fileno())
            file.close()
            if overwrite:
                temporary.replace(path)
            else:
                _name_unless_taken(temporary, path)
    return result


def write_bytes(
    path: PathLike, data: bytes, *, overwrite: bool = False, inputs: Iterable[PathLike] = ()
) -> None:
    """Writes `data` whole or not at all, and never over one of `inputs`."""
    check_output(path, overwrite=overwrite, inputs=inputs)
    create(Path(path), lambda file: file.write(data), overwrite=overwrite)


def _quietly(clean_up: Callable[[], None]) -> None:
    with suppress(OSError):  # It would hide the error that is being reported.
        clean_up()


def _name_unless_taken(temporary: Path, path: Path) -> None:
    try:
        os.link(temporary, path)  # Unlike a rename, this fails if the name was taken meanwhile.
    except OSError:
        if os.path.lexists(path):
            raise _already_exists(path) from None
        temporary.rename(path)  # Memory cards (FAT, exFAT) have no links.


def _already_exists(path: Path) -> FileError:
    return FileError(f"{path}: already exists; --overwrite (overwrite=True) replaces it")
