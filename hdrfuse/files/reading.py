"""Reading a picture in any format, after checking that its size can be believed."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from .._images import MAX_PIXELS, MAX_SIDE
from .errors import FileError, blaming
from .formats import reader_for
from .picture import Header, PathLike, Picture
from .pixels import upright

# Deflate packs at most 1032 bytes into one, so even a blank PNG is within this. Pictures too small
# to strain any machine are let off, as WebP and HEIC can store a blank one in a few bytes.
_MAX_PIXELS_PER_BYTE = 1100
_HARMLESS_PIXELS = 2**25


def read_picture(path: PathLike) -> Picture:
    """Reads one file, upright and at its own depth.

    `.pixels` is height x width x 1 to 4 channels of uint8, uint16 or float32, and `.shot` has the
    exposure. A file that cannot be read raises FileError.
    """
    header = read_header(Path(path))
    picture = decode(header)
    return replace(picture, pixels=upright(picture.pixels, header.orientation))


def read_header(path: Path) -> Header:
    with blaming(path, "read"):
        header = reader_for(path).probe(path)
        _check_size(header, path.stat().st_size)
    return header


def decode(header: Header, *, rough: bool = False) -> Picture:
    """The pixels as stored, not yet turned. `rough` allows a smaller size, if that is faster."""
    with blaming(header.path, "read"):
        picture = reader_for(header.path).decode(header, rough=rough)
    if picture.pixels.dtype.kind != "f":
        return picture
    low, high = picture.pixels.min(), picture.pixels.max()
    if not np.isfinite([low, high]).all():
        raise FileError(f"{header.path}: has samples that are NaN or infinite")
    if low < -0.01 or high > 1.01:
        warning = f"{header.path}: samples span {low:.3g} to {high:.3g} and are clipped to 0 to 1"
        return replace(picture, warnings=(*picture.warnings, warning))
    return picture


def _check_size(header: Header, file_size: int) -> None:
    pixels = header.width * header.height
    claim = f"{header.path}: claims to be {header.width}x{header.height} pixels"
    if pixels == 0:
        raise FileError(claim)
    if pixels > MAX_PIXELS or max(header.width, header.height) > MAX_SIDE:
        raise FileError(f"{claim}; the limit is {MAX_PIXELS:,} pixels and {MAX_SIDE:,} a side")
    if pixels > max(_HARMLESS_PIXELS, _MAX_PIXELS_PER_BYTE * file_size):
        raise FileError(f"{claim}, too large for a file of {file_size:,} bytes")
