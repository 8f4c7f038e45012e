"""Reading a picture in any format, after checking that its size can be believed."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path

import numpy as np
from PIL.ExifTags import Base as Tag

from .._images import MAX_PIXELS, MAX_SIDE
from . import profiles
from .errors import FileError, blaming
from .formats import FORMAT_OF_SUFFIX, reader_for
from .picture import Header, PathLike, Picture
from .pixels import has_colour, upright, with_white_level

# Deflate packs at most 1032 bytes into one, so even a blank PNG is within this. Pictures too small
# to strain any machine are let off, as WebP, AVIF and others can store a blank one in a few bytes.
_MAX_PIXELS_PER_BYTE = 1100
_HARMLESS_PIXELS = 2**25


def read_picture(path: PathLike) -> Picture:
    """Reads one file, upright and at its own depth.

    `.pixels` is height x width x 1 to 4 channels of uint8, uint16 or float32, and `.shot` has the
    exposure. A file that cannot be read raises FileError.
    """
    header = read_header(Path(path))
    picture = decode(header)
    warnings = picture.warnings
    if header.pages > 1:
        warnings += (f"{header.path}: only the first of its {header.pages} pages is read",)
    return Picture(
        upright(picture.pixels, header.orientation),
        picture.metadata.turned(header.orientation),
        warnings,
    )


def read_header(path: Path, page: int = 0) -> Header:
    with blaming(path, "read"):
        probe: Callable[..., Header] = reader_for(path).probe
        header = probe(path, page) if page else probe(path)
        _check_size(header, path.stat().st_size)
        return _with_profile_from_exif(header)


def read_headers(path: Path) -> list[Header]:
    """One for each frame in the file."""
    first = read_header(path)
    return [first, *(read_header(path, page) for page in range(1, first.pages))]


def count_frames(paths: Iterable[Path]) -> int:
    """Opens only those files that are named as if they could have pages."""
    return sum(
        read_header(path).pages if FORMAT_OF_SUFFIX.get(path.suffix.lower()) == "tiff" else 1
        for path in paths
    )


def decode(header: Header, *, rough: bool = False) -> Picture:
    """The pixels as stored, not yet turned. `rough` allows a smaller size, if that is faster."""
    with blaming(header.name, "read"):
        picture = reader_for(header.path).decode(header, rough=rough)
        pixels, metadata, warnings = picture.pixels, picture.metadata, list(header.warnings)
        if header.white_level and not header.sensor:
            pixels = with_white_level(pixels, header.white_level)
    if header.has_colour_codes and metadata.icc and not has_colour(pixels):
        metadata = replace(metadata, icc=profiles.for_grey(metadata.icc))
    if pixels.dtype.kind == "f":
        low, high = pixels.min(), pixels.max()
        if not np.isfinite([low, high]).all():
            raise FileError(f"{header.name}: has samples that are NaN or infinite")
        if (low < -0.01 or high > 1.01) and not header.is_radiance:
            warnings.append(f"samples span {low:.3g} to {high:.3g} and are clipped to 0 to 1")
    named = (f"{header.path}: {warning}" for warning in warnings)
    return Picture(pixels, metadata, (*picture.warnings, *named))


def _with_profile_from_exif(header: Header) -> Header:
    exif = header.metadata.exif
    if header.metadata.icc or header.has_colour_codes:
        return header
    if not (gamut := profiles.ADOBE_RGB if exif.is_adobe_rgb else exif.gamut):
        return header
    gamma = None if exif.is_adobe_rgb else exif.positive(Tag.Gamma)
    return header.with_profile(*profiles.from_description(gamut, gamma or profiles.ADOBE_GAMMA))


def _check_size(header: Header, file_size: int) -> None:
    pixels = header.width * header.height
    claim = f"{header.path}: claims to be {header.width}x{header.height} pixels"
    if pixels == 0:
        raise FileError(claim)
    if pixels > MAX_PIXELS or max(header.width, header.height) > MAX_SIDE:
        raise FileError(f"{claim}; the limit is {MAX_PIXELS:,} pixels and {MAX_SIDE:,} a side")
    if pixels > max(_HARMLESS_PIXELS, _MAX_PIXELS_PER_BYTE * file_size):
        raise FileError(f"{claim}, too large for a file of {file_size:,} bytes")
