"""Writing a TIFF with its metadata."""

import io
import struct
from fractions import Fraction
from functools import partial
from typing import Any, BinaryIO

import imagecodecs
import numpy as np
import tifffile
from PIL.ExifTags import IFD
from PIL.ExifTags import Base as Tag
from PIL.TiffTags import ASCII, BYTE, LONG, RATIONAL, SHORT
from tifffile import EXTRASAMPLE

from ...background import in_strips
from ...metadata.exif import MAIN, Exif
from ...picture import Encoding, Metadata, Picture, Pixels, Place
from ...pixels import contiguous, has_alpha, has_colour, white_of
from ..deflate import deflated
from .pages import FULL_SIZE, POSITION

NAME = "TIFF"
DEPTHS = (8, 16, 32)
COMPRESSIONS = ("deflate", "lzw", "packbits", "none")
HOLDS_ALPHA = True

_CLASSIC_BYTES = 2**32 - 2**25  # 32-bit offsets, with room for metadata
_STRIP_BYTES = 2**18
_SET_BY_TIFFFILE = (Tag.XResolution, Tag.YResolution, Tag.ResolutionUnit)
_FOR_JPEG_ONLY = (Tag.ComponentsConfiguration, Tag.ExifImageWidth, Tag.ExifImageHeight)
_LAYER_RESOLUTION = 150  # for a layer that has none, as its position cannot be given without


def encode(file: BinaryIO, picture: Picture, encoding: Encoding) -> list[str]:
    pixels, metadata = picture.pixels, picture.metadata
    dtype = _as_stored(pixels[:0], encoding.stored_as).dtype
    rows = max(_STRIP_BYTES // (pixels[0].size * dtype.itemsize), 1)
    compression = None if encoding.compression == "none" else encoding.compression
    is_big = pixels.size * dtype.itemsize * (1.5 if compression == "lzw" else 1) > _CLASSIC_BYTES
    exif = metadata.exif.without(IFD.Exif, *_FOR_JPEG_ONLY).without(IFD.Interop)
    directories = [] if is_big else exif.children(MAIN)
    tifffile.imwrite(
        file,
        in_strips(partial(_coded, encoding=encoding), pixels, rows, encoding.threads),
        shape=pixels.shape if pixels.shape[2] > 1 else pixels.shape[:2],
        dtype=dtype,
        rowsperstrip=rows,
        byteorder="<",
        bigtiff=is_big,
        photometric="rgb" if has_colour(pixels) else "minisblack",
        planarconfig="contig" if pixels.shape[2] > 1 else None,
        extrasamples=[EXTRASAMPLE.UNASSALPHA] if has_alpha(pixels) else None,
        compression="adobe_deflate" if compression == "deflate" else compression,
        predictor=compression in ("deflate", "lzw"),
        iccprofile=metadata.icc,
        metadata=None,
        software=False,
        extratags=_tags(metadata) + [(tag - 1, LONG, 1, 0, True) for tag in directories],
        **_resolution(metadata),
    )
    _append_directories(file, exif, directories)
    is_short = is_big and exif.children(MAIN)
    return ["a TIFF of over 4 GB is written without EXIF's camera and GPS tags"] if is_short else []


def _coded(strip: Pixels, encoding: Encoding) -> bytes:
    strip = _as_stored(contiguous(strip), encoding.stored_as)
    if encoding.compression == "none":
        return strip.tobytes()
    if encoding.compression == "packbits":
        return bytes(
            imagecodecs.packbits_encode(strip.reshape(len(strip), -1).view(np.uint8), axis=1)
        )
    if strip.dtype.kind == "f":
        differences = imagecodecs.floatpred_encode(strip, axis=-2)
    else:
        differences = strip.copy()
        np.subtract(strip[:, 1:], strip[:, :-1], out=differences[:, 1:])
    if encoding.compression == "lzw":
        return bytes(imagecodecs.lzw_encode(differences.tobytes()))
    return deflated(differences)


def _as_stored(pixels: Pixels, stored_as: str | None) -> Pixels:
    if stored_as is None or pixels.dtype.kind != "f":
        return pixels
    doubles = pixels.astype(np.float64)
    if stored_as == "uint32":
        np.rint(doubles.clip(0, 1) * white_of(np.uint32), out=doubles)
    return doubles.astype(stored_as, copy=False)


def _tags(metadata: Metadata) -> list[Any]:
    tags: list[Any] = []
    for tag, (kind, value) in metadata.exif.directories[MAIN].items():
        if tag in _SET_BY_TIFFFILE or kind not in (BYTE, ASCII, SHORT, LONG, RATIONAL):
            continue
        values = value if isinstance(value, tuple | bytes) else (value,)
        count = len(values)
        if kind == RATIONAL:
            values = tuple(
                part for ratio in values for part in (ratio.numerator, ratio.denominator)
            )
        tags.append((tag, kind, count, values, True))
    if metadata.place:
        tags += _place_tags(metadata.place, _resolution(metadata)["resolution"])
    if metadata.xmp:
        tags.append((Tag.XMLPacket, BYTE, len(metadata.xmp), metadata.xmp, True))
    return tags


def _place_tags(place: Place, resolution: tuple[float, float]) -> list[Any]:
    tags: list[Any] = []
    for tag, pixels, density in zip(POSITION, place[:2], resolution, strict=True):
        distance = Fraction(pixels / density)
        distance = distance.limit_denominator(2**31 // (int(distance) + 1))
        tags.append((tag, RATIONAL, 1, distance.as_integer_ratio(), True))
    sides = zip(FULL_SIZE, place.full_size or (), strict=False)
    return tags + [(tag, LONG, 1, side, True) for tag, side in sides]


def _resolution(metadata: Metadata) -> dict[str, Any]:
    exif, usual = metadata.exif, _LAYER_RESOLUTION if metadata.place else None
    x, y = (exif.positive(tag) or usual for tag in (Tag.XResolution, Tag.YResolution))
    unit = "centimeter" if exif.get(Tag.ResolutionUnit) == 3 else "inch"
    return {"resolution": (x, y), "resolutionunit": unit} if x and y else {}


def _append_directories(file: BinaryIO, exif: Exif, directories: list[int]) -> None:
    """tifffile will not write EXIF or GPS pointers, so the tag before each has held its place."""
    file.seek(0)
    with tifffile.TiffFile(file) as tiff:
        places = {tag: tiff.pages.first.tags[tag - 1].offset for tag in directories}
    for tag, place in places.items():
        file.write(bytes(file.seek(0, io.SEEK_END) % 2))  # A directory starts on a word.
        offset = file.tell()
        file.write(exif.pack(tag, offset))
        file.seek(place)
        file.write(struct.pack("<HHII", tag, LONG, 1, offset))
