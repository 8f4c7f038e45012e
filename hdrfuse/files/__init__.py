"""Pictures on disk: reading, writing, and fusing a bracket or a folder of them."""

from importlib import import_module
from typing import TYPE_CHECKING

from .errors import FileError, FusionWarning

if TYPE_CHECKING:
    from .atomic import check_output, write_bytes
    from .batch import Batch, Bracket, fuse_batch
    from .fusion import fuse_files
    from .picture import Picture
    from .reading import read_picture
    from .writing import write_picture
else:

    def __getattr__(name: str) -> object:
        """Loads each part on first use, so that a command can start on its files sooner."""
        if name in __all__:
            for part in ("picture", "atomic", "reading", "writing", "fusion", "batch"):
                if found := getattr(import_module(f"{__name__}.{part}"), name, None):
                    return globals().setdefault(name, found)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__


__all__ = [
    "Batch",
    "Bracket",
    "FileError",
    "FusionWarning",
    "Picture",
    "check_output",
    "fuse_batch",
    "fuse_files",
    "read_picture",
    "write_bytes",
    "write_picture",
]
