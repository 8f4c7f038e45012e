"""JPEG XL, through libjxl. The turn is the codestream's, so EXIF's is not repeated."""

import io
from dataclasses import replace
from pathlib import Path

import imagecodecs
import numpy as np
from PIL.JpegImagePlugin import JpegImageFile

from .. import profiles
from ..metadata.exif import Exif
from ..picture import Header, Metadata, Picture
from ..pixels import from_bits, unpremultiplied
from . import boxes
from .jxl_header import JxlHeader

_BARE = b"\xff\x0a"  # a codestream that is in no boxes
_HEADER_BYTES = 2048


def probe(path: Path) -> Header:
    start, blocks = _parts(path)
    block = blocks.get(b"Exif", bytes(4))
    exif = Exif.from_bytes(block[4 + int.from_bytes(block[:4], "big") :])
    metadata = Metadata(exif, blocks.get(b"xml "))
    header = Header(path, start.width, start.height, metadata, start.orientation)
    if not start.has_profile:
        return header.with_profile(*profiles.from_description(start.gamut, start.curve))
    if start.is_xyb:  # libjxl converts to no profile, and gives linear sRGB in its place.
        return header.with_profile(profiles.make(curve=1.0), ("is read as linear sRGB",))
    if b"jbrd" not in blocks:
        return header.with_profile(None, ("its ICC profile cannot be read; taken as sRGB",))
    original = JpegImageFile(
        io.BytesIO(imagecodecs.jpegxl_decode_jpeg(path.read_bytes(), numthreads=1))
    )
    return replace(header, metadata=replace(metadata, icc=original.info.get("icc_profile")))


def _parts(path: Path) -> tuple[JxlHeader, dict[bytes, bytes]]:
    """The codestream's header, and the boxes of metadata."""
    codestream, blocks = b"", {}
    with path.open("rb") as file:
        if (head := file.read(_HEADER_BYTES)).startswith(_BARE):
            return JxlHeader(head), {}
        for kind, size in boxes.walk(file):
            if kind in (b"jxlc", b"jxlp"):  # A part starts with its number.
                codestream += file.read(min(size, _HEADER_BYTES))[4 if kind == b"jxlp" else 0 :]
            elif kind in (b"Exif", b"xml ", b"jbrd"):
                blocks[kind] = file.read(size)
            elif kind == b"brob" and (packed := file.read(4)) in (b"Exif", b"xml "):
                blocks[packed] = bytes(imagecodecs.brotli_decode(file.read(size - 4)))
    if not codestream:
        raise ValueError("the file is truncated or holds no picture")
    return JxlHeader(codestream[:_HEADER_BYTES]), blocks


def decode(header: Header, *, rough: bool) -> Picture:
    start, _ = _parts(header.path)
    samples = imagecodecs.jpegxl_decode(header.path.read_bytes(), keeporientation=True)
    pixels = from_bits(np.atleast_3d(samples), start.bits)
    return Picture(unpremultiplied(pixels) if start.is_premultiplied else pixels, header.metadata)
