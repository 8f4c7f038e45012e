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

from ..colour import cmyk_to_rgb, in_srgb, is_rgb_profile
from ..metadata import xmp
from ..metadata.directories import Entry
from ..metadata.exif import MAIN, PREFIX, Exif
from ..picture import Encoding, Header, Metadata, Picture, Pixels
from ..pixels import has_colour, with_channels
from . import head_start, ultra_hdr
from .jpeg_strips import Part, coded_in_strips

NAME = "JPEG"
DEPTHS = (8,)
COMPRESSIONS = ("420", "422", "444")
HOLDS_ALPHA = False

_Segment = tuple[int, bytes]  # a marker and its payload

_QUALITY, _MAP_QUALITY = 95, 90
_MAX_SIDE = 65500
_APP1, _APP2 = 0xFFE1, 0xFFE2
_SEGMENT_HEAD = struct.Struct(">HH")
_SEGMENT_BYTES = 65533
_XMP_PREFIX = b"http://ns.adobe.com/xap/1.0/\0"
_EXTENSION_PREFIX = b"http://ns.adobe.com/xmp/extension/\0"
_EXTENSION_HEAD = struct.Struct(f">{len(_EXTENSION_PREFIX)}s32sII")  # its name, length and offset
_MAIN_XMP_BYTES = 64000  # leaves room to name the extension, and for a gain map's directory
_NAMING_BYTES = 500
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
    if (pixels := head_start.decoded(header.path)) is not None:
        return Picture(pixels, header.metadata)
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
    if picture.gain_map is not None:
        return _encode_pair(file, picture, _gain_map(picture.gain_map, encoding.threads), encoding)
    segments, warnings = _segments(picture.metadata)
    file.writelines(_with_segments(_coded(picture.pixels, encoding), segments))
    return warnings


def _encode_pair(
    file: BinaryIO, picture: Picture, gain_map: bytes, encoding: Encoding
) -> list[str]:
    """A grey picture is stored as colour, since Android's decoder gives no other its gain."""
    pixels, metadata = picture.pixels, picture.metadata
    conversions: list[str] = []
    if metadata.icc and not has_colour(pixels) and not is_rgb_profile(metadata.icc):
        (pixels, conversions), metadata = in_srgb(pixels, metadata.icc), replace(metadata, icc=None)
    coded = _coded(with_channels(pixels, colour=True, alpha=False), encoding)
    segments, warnings = _segments(metadata, ultra_hdr.directory_xmp(len(gain_map)))
    segments.append((_APP2, ultra_hdr.ISO_MARK))
    start = sum(map(len, _with_segments(coded[:1], segments))) + _SEGMENT_HEAD.size
    size = start + ultra_hdr.INDEX_BYTES + sum(map(len, coded[1:]))
    segments.append((_APP2, ultra_hdr.index(start, size, len(gain_map))))
    file.writelines([*_with_segments(coded, segments), gain_map])
    return conversions + warnings


def _gain_map(stops: Pixels, threads: int | None) -> bytes:
    levels, peak = ultra_hdr.quantised(stops)
    segments = [(_APP1, _XMP_PREFIX + ultra_hdr.map_xmp(peak)), (_APP2, ultra_hdr.map_iso(peak))]
    coded = _coded(levels, Encoding(quality=_MAP_QUALITY, threads=threads))
    return b"".join(_with_segments(coded, segments))


def _coded(pixels: Pixels, encoding: Encoding) -> list[Part]:
    return coded_in_strips(
        pixels, encoding.quality or _QUALITY, str(encoding.compression), encoding.threads
    )


def _with_segments(coded: list[Part], segments: list[_Segment]) -> list[Part]:
    packed = (_SEGMENT_HEAD.pack(marker, len(data) + 2) + data for marker, data in segments)
    return [coded[0], *packed, *coded[1:]]


def _segments(metadata: Metadata, directory: bytes = b"") -> tuple[list[_Segment], list[str]]:
    """The metadata, with the XMP of a gain map's `directory`, and warnings of what does not fit."""
    whole = _REQUIRED.updated(metadata.exif)
    exif = whole.within(_SEGMENT_BYTES - len(PREFIX))
    warnings = [] if exif is whole else ["the longest EXIF tags are dropped to fit JPEG's 64 KB"]
    segments = [(_APP1, PREFIX + exif.to_bytes())]
    main, rest = _xmp_parts(metadata.xmp)
    if metadata.xmp and not main:
        warnings.append("the XMP metadata is too long for JPEG and is left out")
    if packet := xmp.extended(main, directory) if directory else main:
        segments += [(_APP1, payload) for payload in (_XMP_PREFIX + packet, *rest)]
    profile, step = metadata.icc or b"", _SEGMENT_BYTES - len(_ICC_PREFIX) - 2
    parts = [profile[start : start + step] for start in range(0, len(profile), step)]
    if len(parts) > 255:
        return segments, [*warnings, "the colour profile is too long for JPEG and is left out"]
    for number, part in enumerate(parts, 1):
        segments.append((_APP2, _ICC_PREFIX + bytes([number, len(parts)]) + part))
    return segments, warnings


def _xmp_parts(packet: bytes | None) -> tuple[bytes | None, list[bytes]]:
    """The main packet, or None if it cannot be made to fit, and the payloads of the rest."""
    if not packet or len(packet) <= _MAIN_XMP_BYTES:
        return packet, []
    try:
        main, rest, name = xmp.split(packet, _MAIN_XMP_BYTES)
    except LookupError:  # It has no properties to move.
        return None, []
    step = _SEGMENT_BYTES - _EXTENSION_HEAD.size
    payloads = [
        _EXTENSION_HEAD.pack(_EXTENSION_PREFIX, name, len(rest), start) + rest[start : start + step]
        for start in range(0, len(rest), step)
    ]
    return (main, payloads) if len(main) <= _MAIN_XMP_BYTES + _NAMING_BYTES else (None, [])
