"""JPEG: pixels through simplejpeg, metadata and irregular files through Pillow."""

import struct
from dataclasses import replace
from pathlib import Path
from typing import BinaryIO

import numpy as np
import simplejpeg
from PIL.ExifTags import Base as Tag
from PIL.JpegImagePlugin import JpegImageFile
from PIL.TiffTags import SHORT

from ..colour import cmyk_to_rgb
from ..metadata.exif import MAIN, PREFIX, Entry
from ..picture import Encoding, Header, Metadata, Picture, Pixels

NAME = "JPEG"
DEPTHS = (8,)
COMPRESSIONS = ("420", "422", "444")
HOLDS_ALPHA = False

_QUALITY = 95
_MAX_SIDE = 65500
_APP1, _APP2 = 0xFFE1, 0xFFE2
_SEGMENT_BYTES = 65533
_XMP_PREFIX = b"http://ns.adobe.com/xap/1.0/\0"
_ICC_PREFIX = b"ICC_PROFILE\0"
# libjpeg would carry on after these, filling the rest of the picture with grey or noise.
_LOST_DATA = ("premature end", "bad huffman code", "bad arithmetic code", "instead of rst")


def probe(path: Path) -> Header:
    with JpegImageFile(path) as image:
        metadata = Metadata.from_info(image.info)
        return Header(path, *image.size, metadata, metadata.exif.orientation)


def decode(header: Header, *, rough: bool) -> Picture:
    warnings: tuple[str, ...] = ()
    try:
        pixels = _decode_regular(header.path.read_bytes(), rough)
    except (ValueError, KeyError) as error:
        complaint = str(error).lower()
        if any(sign in complaint for sign in _LOST_DATA):
            raise ValueError(f"the file is truncated or damaged ({error})") from error
        if "corrupt" in complaint:
            warnings = (f"{header.path}: may be damaged ({error})",)
        with JpegImageFile(header.path) as image:
            pixels = np.atleast_3d(np.asarray(image))
    if pixels.shape[2] == 4:
        return Picture(cmyk_to_rgb(pixels, header.metadata.icc), replace(header.metadata, icc=None))
    return Picture(pixels, header.metadata, warnings)


def _decode_regular(data: bytes, rough: bool) -> Pixels:
    stored = simplejpeg.decode_jpeg_header(data)[2]
    space = {"Gray": "GRAY", "CMYK": "CMYK", "YCCK": "CMYK"}.get(stored, "RGB")
    pixels: Pixels = simplejpeg.decode_jpeg(data, space, min_width=480 if rough else 0)
    return ~pixels if space == "CMYK" else pixels  # Adobe stores ink inverted.


def encode(file: BinaryIO, picture: Picture, encoding: Encoding) -> None:
    if max(picture.pixels.shape) > _MAX_SIDE:
        raise ValueError(f"JPEG holds at most {_MAX_SIDE} pixels a side; use TIFF or PNG")
    grey = picture.pixels.shape[2] == 1
    data = simplejpeg.encode_jpeg(
        np.ascontiguousarray(picture.pixels),
        quality=encoding.quality or _QUALITY,
        colorspace="GRAY" if grey else "RGB",
        colorsubsampling="Gray" if grey else encoding.compression,
        fastdct=False,
    )
    after_jfif = 20  # the start marker and libjpeg's JFIF segment
    file.write(data[:after_jfif])
    for marker, payload in _segments(picture.metadata):
        file.write(struct.pack(">HH", marker, len(payload) + 2) + payload)
    file.write(memoryview(data)[after_jfif:])


def _segments(metadata: Metadata) -> list[tuple[int, bytes]]:
    # EXIF requires a JPEG to say where its chroma samples lie: centred.
    exif = metadata.exif.with_entries(MAIN, {Tag.YCbCrPositioning: Entry(SHORT, 1)})
    segments = [(_APP1, PREFIX + exif.to_bytes())]
    if metadata.xmp:
        segments.append((_APP1, _XMP_PREFIX + metadata.xmp))
    if any(len(payload) > _SEGMENT_BYTES for _, payload in segments):
        raise ValueError("the EXIF or XMP is more than the 64 KB that JPEG holds; use TIFF or PNG")
    profile, step = metadata.icc or b"", _SEGMENT_BYTES - len(_ICC_PREFIX) - 2
    parts = [profile[start : start + step] for start in range(0, len(profile), step)]
    for number, part in enumerate(parts, 1):
        segments.append((_APP2, _ICC_PREFIX + bytes([number, len(parts)]) + part))
    return segments
