"""Pictures on disk: reading, writing, and fusing a bracket or a folder of them."""

from .atomic import check_output, write_bytes
from .batch import Batch, Bracket, fuse_batch
from .errors import FileError, FusionWarning
from .fusion import fuse_files
from .picture import Picture
from .reading import read_picture
from .writing import write_picture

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
