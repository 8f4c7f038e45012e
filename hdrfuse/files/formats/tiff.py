"""TIFF, through tifffile."""

import io
import struct
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
import tifffile
from PIL.ExifTags import Base as Tag
from PIL.TiffTags import ASCII, BYTE, LONG, RATIONAL, SHORT
from tifffile import COMPRESSION, EXTRASAMPLE, PHOTOMETRIC

from ..colour import cmyk_to_rgb
from ..metadata.exif import MAIN, Exif
from ..picture import Encoding, Header, Metadata, Picture, Pixels, Place
from ..pixels import depth_of, has_alpha, has_colour, white_of, with_depth

NAME = "TIFF"
DEPTHS = (8, 16, 32)
COMPRESSIONS = ("deflate", "lzw", "packbits", "none")
HOLDS_ALPHA = True

_COLOUR_SAMPLES = {
    PHOTOMETRIC.MINISBLACK: 1,
    PHOTOMETRIC.MINISWHITE: 1,
    PHOTOMETRIC.PALETTE: 1,
    PHOTOMETRIC.RGB: 3,
    PHOTOMETRIC.YCBCR: 3,
    PHOTOMETRIC.SEPARATED: 4,
}
_MAX_SAMPLES = 8
_CLASSIC_BYTES = 2**32 - 2**25  # 32-bit offsets, with room for metadata
_SET_BY_TIFFFILE = (Tag.XResolution, Tag.YResolution, Tag.ResolutionUnit)
_POSITION = (286, 287)  # in the resolution's unit
_FULL_SIZE = (33300, 33301)
_LAYER_RESOLUTION = 150  # for a layer that has none, as its position cannot be given without


def probe(path: Path) -> Header:
    with path.open("rb") as file:
        with tifffile.TiffFile(file) as tiff:
            page = _first_page(tiff)
            xmp, icc = (page.tags.valueof(tag) for tag in (Tag.XMLPacket, Tag.InterColorProfile))
        exif = Exif.from_tiff(file)
    if page.is_shaped or page.is_imagej or page.is_ome:  # The "description" is the array's shape.
        exif.directories.get(MAIN, {}).pop(Tag.ImageDescription, None)
    xmp = xmp.encode() if isinstance(xmp, str) else xmp
    xmp, icc = (block if isinstance(block, bytes) else None for block in (xmp, icc))
    metadata = Metadata(exif, xmp, icc, _place(exif))
    return Header(path, page.imagewidth, page.imagelength, metadata, exif.orientation)


def _place(exif: Exif) -> Place | None:
    if all(exif.get(tag) is None for tag in (*_POSITION, *_FULL_SIZE)):
        return None
    left, top = (
        round((exif.positive(position) or 0) * (exif.positive(resolution) or 0))
        for position, resolution in zip(_POSITION, (Tag.XResolution, Tag.YResolution), strict=True)
    )
    width, height = map(exif.positive, _FULL_SIZE)
    return Place(left, top, (int(width), int(height)) if width and height else None)


def _first_page(tiff: tifffile.TiffFile) -> tifffile.TiffPage:
    if not tiff.pages:
        raise ValueError("the file is truncated or holds no picture")
    page = tiff.pages.first
    is_jpeg = page.compression in (COMPRESSION.JPEG, COMPRESSION.OJPEG)
    if page.photometric not in _COLOUR_SAMPLES or (
        page.photometric == PHOTOMETRIC.YCBCR and not is_jpeg
    ):
        name = getattr(page.photometric, "name", page.photometric)
        raise ValueError(f"its colours are {name}; save it as RGB")
    if page.dtype is None or page.dtype.kind not in "buf":
        raise ValueError("its samples are neither unsigned integers nor floats")
    if page.samplesperpixel > _MAX_SAMPLES or page.imagedepth > 1:
        raise ValueError("it holds a volume or many bands, not a picture")
    return page


def decode(header: Header, *, rough: bool) -> Picture:
    with tifffile.TiffFile(header.path) as tiff:
        page = _first_page(tiff)
        _check_whole(page, tiff.filehandle.size)
        planes = page.asarray(squeeze=False)[:, 0]  # planes x height x width x samples
        samples = planes[0] if len(planes) == 1 else np.dstack(list(planes))
        if page.photometric == PHOTOMETRIC.PALETTE:
            return Picture(_look_up(samples[..., 0], np.asarray(page.colormap)), header.metadata)
    samples = _at_standard_depth(samples, page.bitspersample)
    count = _COLOUR_SAMPLES[PHOTOMETRIC(page.photometric)]
    colours, metadata = samples[..., :count], header.metadata
    if page.photometric == PHOTOMETRIC.MINISWHITE:
        colours = white_of(colours.dtype) - colours
    elif page.photometric == PHOTOMETRIC.SEPARATED:
        colours, metadata = cmyk_to_rgb(colours, metadata.icc), replace(metadata, icc=None)
    return Picture(_with_alpha(colours, samples[..., count:], page.extrasamples), metadata)


def _check_whole(page: tifffile.TiffPage, file_size: int) -> None:
    """tifffile fills missing strips with black."""
    ends = [sum(span) for span in zip(page.dataoffsets, page.databytecounts, strict=False)]
    if len(ends) < np.prod(page.chunked, dtype=float) or max(ends, default=0) > file_size:
        raise ValueError("the file is truncated")


def _look_up(indices: Pixels, colormap: Pixels) -> Pixels:
    is_8_bit = np.all(colormap % 257 == 0) or np.all(colormap % 256 == 0)
    table = (colormap >> 8).astype(np.uint8) if is_8_bit else colormap
    return table.T.take(indices, axis=0)


def _at_standard_depth(samples: Pixels, bits: int) -> Pixels:
    if samples.dtype.kind == "f":
        return with_depth(samples, 32)
    return with_depth(samples, 8 if bits <= 8 else 16 if bits <= 16 else 32, 2**bits - 1)


def _with_alpha(colours: Pixels, extras: Pixels, meanings: tuple[int, ...]) -> Pixels:
    if extras.shape[2] == 0 or meanings[:1] == (EXTRASAMPLE.UNSPECIFIED,):
        return np.ascontiguousarray(colours)
    alpha = extras[..., :1]
    if meanings[:1] == (EXTRASAMPLE.ASSOCALPHA,):
        straight = np.divide(colours, np.where(alpha > 0, alpha, 1), dtype=np.float32)
        colours = with_depth(straight, depth_of(colours))
    return np.dstack([colours, alpha])


def encode(file: BinaryIO, picture: Picture, encoding: Encoding) -> None:
    pixels, metadata = picture.pixels, picture.metadata
    compression = None if encoding.compression == "none" else encoding.compression
    is_big = pixels.nbytes * (1.5 if compression == "lzw" else 1) > _CLASSIC_BYTES
    directories = [] if is_big else metadata.exif.children(MAIN)
    tifffile.imwrite(
        file,
        pixels if pixels.shape[2] > 1 else pixels[..., 0],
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
    _append_directories(file, metadata.exif, directories)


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
    for tag, pixels, density in zip(_POSITION, place[:2], resolution, strict=True):
        distance = Fraction(pixels / density)
        distance = distance.limit_denominator(2**31 // (int(distance) + 1))
        tags.append((tag, RATIONAL, 1, distance.as_integer_ratio(), True))
    sides = zip(_FULL_SIZE, place.full_size or (), strict=False)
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
