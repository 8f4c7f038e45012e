"""Pictures on disk: reading, writing, and fusing a bracket or a folder of them."""

from .errors import FileError, FusionWarning
from .picture import Picture
from .reading import read_picture
from .saving import check_output, write_bytes
from .writing import write_picture

__all__ = [
    "FileError",
    "FusionWarning",
    "Picture",
    "check_output",
    "read_picture",
    "write_bytes",
    "write_picture",
]
