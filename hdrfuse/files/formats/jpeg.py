"""JPEG: pixels through simplejpeg, metadata and irregular files through Pillow."""

import io
import struct
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import BinaryIO

import numpy as np
import simplejpeg
from PIL.ExifTags import Base as Tag
from PIL.JpegImagePlugin import JpegImageFile
from PIL.TiffTags import RATIONAL, SHORT

from ..colour import cmyk_to_rgb
from ..metadata import xmp
from ..metadata.directories import Entry
from ..metadata.exif import MAIN, PREFIX, Exif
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
_EXTENSION_PREFIX = b"http://ns.adobe.com/xmp/extension/\0"
_EXTENSION_HEAD = struct.Struct(f">{len(_EXTENSION_PREFIX)}s32sII")  # its name, length and offset
_MAIN_XMP_BYTES = 65000  # leaves room to name the extension
_SCAN, _END = b"\xff\xda", b"\xff\xd9"
_ICC_PREFIX = b"ICC_PROFILE\0"
# libjpeg would carry on after these, filling the rest of the picture with grey or noise.
_LOST_DATA = ("premature end", "bad huffman code", "bad arithmetic code", "instead of rst")
# EXIF requires a JPEG to give a resolution, and to say where its chroma samples lie: centred.
_REQUIRED = Exif().with_entries(
    MAIN,
    {
        **dict.fromkeys((Tag.XResolution, Tag.YResolution), Entry(RATIONAL, 72)),
        Tag.ResolutionUnit: Entry(SHORT, 2),
        Tag.YCbCrPositioning: Entry(SHORT, 1),
    },
)


def probe(path: Path) -> Header:
    with JpegImageFile(path) as image:
        metadata = Metadata.from_info(image.info)
        metadata = replace(metadata, extended_xmp=_extended_xmp(image.applist, metadata.xmp))
        return Header(path, *image.size, metadata, metadata.orientation)


def _extended_xmp(segments: list[tuple[str, bytes]], main: bytes | None) -> bytes | None:
    parts = {}
    for _, payload in segments:
        if payload.startswith(_EXTENSION_PREFIX):
            with suppress(struct.error):
                _, name, _, offset = _EXTENSION_HEAD.unpack_from(payload)
                if name in (main or b""):
                    parts[offset] = payload[_EXTENSION_HEAD.size :]
    return b"".join(parts[offset] for offset in sorted(parts)) or None


def decode(header: Header, *, rough: bool) -> Picture:
    warnings: tuple[str, ...] = ()
    data = header.path.read_bytes()
    if not data.endswith(_END):  # If more than this is missing, the decoder still says so.
        data += _END
        if _may_lack_scans(data):
            warnings = (f"{header.path}: has no end marker, and may lack its finest detail",)
    try:
        pixels = _decode_regular(data, rough)
    except (ValueError, KeyError) as error:
        complaint = str(error).lower()
        if any(sign in complaint for sign in _LOST_DATA):
            raise ValueError(f"the file is truncated or damaged ({error})") from error
        if "corrupt" in complaint:
            warnings = (f"{header.path}: may be damaged ({error})",)
        with JpegImageFile(io.BytesIO(data)) as image:
            pixels = np.atleast_3d(np.asarray(image))
    if pixels.shape[2] == 4:
        return Picture(cmyk_to_rgb(pixels, header.metadata.icc), replace(header.metadata, icc=None))
    return Picture(pixels, header.metadata, warnings)


def _may_lack_scans(data: bytes) -> bool:
    """A progressive file that is cut between two scans decodes without complaint."""
    is_progressive = "progressive" in JpegImageFile(io.BytesIO(data)).info
    return is_progressive and data.find(_END, data.rfind(_SCAN)) == len(data) - len(_END)


def _decode_regular(data: bytes, rough: bool) -> Pixels:
    stored = simplejpeg.decode_jpeg_header(data)[2]
    space = {"Gray": "GRAY", "CMYK": "CMYK", "YCCK": "CMYK"}.get(stored, "RGB")
    pixels: Pixels = simplejpeg.decode_jpeg(data, space, min_width=480 if rough else 0)
    return ~pixels if space == "CMYK" else pixels  # Adobe stores ink inverted.


def encode(file: BinaryIO, picture: Picture, encoding: Encoding) -> list[str]:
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
    segments, warnings = _segments(picture.metadata)
    for marker, payload in segments:
        file.write(struct.pack(">HH", marker, len(payload) + 2) + payload)
    file.write(memoryview(data)[after_jfif:])
    return warnings


def _segments(metadata: Metadata) -> tuple[list[tuple[int, bytes]], list[str]]:
    """The metadata, and warnings of what does not fit."""
    whole = _REQUIRED.updated(metadata.exif)
    exif = whole.within(_SEGMENT_BYTES - len(PREFIX))
    warnings = [] if exif is whole else ["the longest EXIF tags are dropped to fit JPEG's 64 KB"]
    segments = [(_APP1, PREFIX + exif.to_bytes())]
    if metadata.xmp:
        payloads = _xmp_payloads(metadata.xmp)
        segments += [(_APP1, payload) for payload in payloads]
        warnings += [] if payloads else ["the XMP metadata is too long for JPEG and is left out"]
    profile, step = metadata.icc or b"", _SEGMENT_BYTES - len(_ICC_PREFIX) - 2
    parts = [profile[start : start + step] for start in range(0, len(profile), step)]
    if len(parts) > 255:
        return segments, [*warnings, "the colour profile is too long for JPEG and is left out"]
    for number, part in enumerate(parts, 1):
        segments.append((_APP2, _ICC_PREFIX + bytes([number, len(parts)]) + part))
    return segments, warnings


def _xmp_payloads(packet: bytes) -> list[bytes]:
    if len(packet) <= _MAIN_XMP_BYTES:
        return [_XMP_PREFIX + packet]
    try:
        main, rest, name = xmp.split(packet, _MAIN_XMP_BYTES)
    except LookupError:  # It has no properties to move.
        return []
    payloads, step = [_XMP_PREFIX + main], _SEGMENT_BYTES - _EXTENSION_HEAD.size
    for start in range(0, len(rest), step):
        head = _EXTENSION_HEAD.pack(_EXTENSION_PREFIX, name, len(rest), start)
        payloads.append(head + rest[start : start + step])
    return payloads if len(payloads[0]) <= _SEGMENT_BYTES else []
