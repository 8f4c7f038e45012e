"""Writing a picture in the format that its name asks for."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from .._native import lib
from .._options import Progress
from .atomic import check_output, create
from .errors import FileError
from .formats import FORMAT_OF_SUFFIX, is_radiance, writer_for
from .metadata import xmp
from .picture import Encoding, Metadata, PathLike, Picture, Pixels
from .pixels import depth_of, has_alpha, white_of, with_depth

if TYPE_CHECKING:
    from ..exposure import HdrPicture


def write_picture(
    path: PathLike,
    pixels: "Pixels | HdrPicture",
    *,
    metadata: Metadata | None = None,
    depth: int | None = None,
    quality: int | None = None,
    compression: str | None = None,
    overwrite: bool = False,
    inputs: Iterable[PathLike] = (),
) -> tuple[str, ...]:
    """Writes upright grey or RGB pixels, with or without alpha, whole or not at all.

    What `fuse_hdr` returns is written as a JPEG with a gain map. A name that ends in .exr or .hdr
    takes floats of linear light, as from `merge_radiance`, and stores them unscaled.

    None of `inputs` is ever replaced. Returns a warning for each thing the format could not hold.
    """
    from ..exposure import HdrPicture  # not sooner, as a plain fusion need not wait for it

    path, gain_map = Path(path), None
    if isinstance(pixels, HdrPicture):
        gain_map = _checked_gain_map(pixels.gain_map)
        pixels = pixels.image
    pixels = np.atleast_3d(pixels)
    if pixels.ndim != 3 or not 1 <= pixels.shape[2] <= 4 or pixels.size == 0:
        raise ValueError(f"pixels must be height x width x 1 to 4 channels, not {pixels.shape}")
    if is_radiance(path):
        pixels = _checked_radiance(path, pixels)
    elif pixels.dtype not in (np.uint8, np.uint16, np.float32):
        raise TypeError(f"pixels must be uint8, uint16 or float32, not {pixels.dtype}")
    encoding = Encoding(depth, quality, compression)
    check_encoding(path, encoding, gain_map=gain_map is not None)
    check_output(path, overwrite=overwrite, inputs=inputs)
    stored_depth, warnings = choose_depth(path, depth_of(pixels), depth)
    picture = Picture(with_depth(pixels, stored_depth), metadata or Metadata(), gain_map=gain_map)
    return warnings + save(path, picture, encoding, overwrite=overwrite)


def _checked_gain_map(gain_map: Pixels) -> Pixels:
    stops = np.asarray(gain_map, np.float32)
    if stops.ndim != 2 or stops.size == 0:
        raise ValueError(f"gain_map must be height x width, not {stops.shape}")
    if not 0 <= stops.min() <= stops.max() <= lib.HDRFUSE_MAX_HEADROOM:
        raise ValueError(f"gain_map must be from 0 to {lib.HDRFUSE_MAX_HEADROOM} stops")
    return stops


def _checked_radiance(path: Path, pixels: Pixels) -> Pixels:
    if pixels.dtype.kind != "f":
        raise FileError(f"{path}: holds linear light, so pixels must be floats, not {pixels.dtype}")
    light = pixels.astype(np.float32, copy=False)
    if not np.isfinite([light.min(), light.max()]).all():
        raise ValueError("pixels must not be NaN or infinite")
    return light


def check_encoding(path: Path, encoding: Encoding, *, gain_map: bool = False) -> None:
    """Refuses options that the format lacks, before any work is done."""
    if gain_map and FORMAT_OF_SUFFIX.get(path.suffix.lower()) != "jpeg":
        advice = "for radiance, leave it out" if is_radiance(path) else "end the name in .jpg"
        raise FileError(f"{path}: only JPEG holds a gain map (--hdr); {advice}")
    writer = writer_for(path)
    for name, value, allowed in (
        ("depth", encoding.depth, writer.DEPTHS),
        ("compression", encoding.compression, writer.COMPRESSIONS),
    ):
        if value is not None and value not in allowed:
            choices = " or ".join(map(repr, allowed))
            raise FileError(f"{path}: {name} must be {choices} for {writer.NAME}, not {value!r}")
    if encoding.quality is not None and encoding.quality not in range(1, 101):
        raise ValueError(f"quality must be a whole number from 1 to 100, not {encoding.quality!r}")


def choose_depth(path: Path, source: int, asked: int | None) -> tuple[int, tuple[str, ...]]:
    """The depth to store, and a warning if bits are lost that nobody asked to lose."""
    if is_radiance(path):  # Its writer packs the floats itself.
        return 32, ()
    writer = writer_for(path)
    depth = asked or min(source, writer.DEPTHS[-1])
    if asked or depth == source:
        return depth, ()
    return depth, (
        f"{path}: {source}-bit samples are reduced to the {depth}-bit depth of {writer.NAME}; "
        f"write a TIFF to keep them, or give --depth {depth}",
    )


def save(
    path: Path,
    picture: Picture,
    encoding: Encoding,
    *,
    overwrite: bool,
    fingerprint: str | None = None,
    progress: Progress | None = None,
) -> tuple[str, ...]:
    """Writes a picture that has a depth its format holds, and returns any warnings.

    `fingerprint` marks it as fused from those files.
    """
    writer, pixels = writer_for(path), picture.pixels
    metadata, warnings = _true_of(pixels, picture.metadata, fingerprint)
    if has_alpha(pixels) and not writer.HOLDS_ALPHA:
        if pixels[..., -1].min() < white_of(pixels.dtype):
            warnings.append(f"transparency is dropped, as {writer.NAME} has none")
        pixels = pixels[..., :-1]
    encoding = replace(encoding, compression=encoding.compression or writer.COMPRESSIONS[0])
    stored = replace(picture, pixels=pixels, metadata=metadata)
    encode = partial(writer.encode, picture=stored, encoding=encoding)
    losses = create(path, encode, overwrite=overwrite, progress=progress)
    return tuple(f"{path}: {warning}" for warning in warnings + losses)


def _true_of(pixels: Pixels, old: Metadata, fingerprint: str | None) -> tuple[Metadata, list[str]]:
    size = pixels.shape[1], pixels.shape[0]
    exif = old.exif.inherited()
    exif = exif.as_fused(fingerprint) if fingerprint else exif
    exif = exif.completed(*size, has_profile=old.icc is not None)
    packets = list(filter(None, (old.xmp, old.extended_xmp)))
    if not packets:
        return Metadata(exif, None, old.icc, old.place), []
    packet, warnings = xmp.for_result(packets, size, is_turned=old.is_turned, crop=old.crop)
    return Metadata(exif, packet, old.icc, old.place), warnings
