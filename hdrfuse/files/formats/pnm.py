"""PBM, PGM and PPM. They are read here because Pillow keeps only 8 bits of their colour."""

import re
from pathlib import Path
from typing import BinaryIO, NamedTuple

import numpy as np

from ..colour import in_srgb
from ..metadata.exif import Exif
from ..picture import Encoding, Header, Metadata, Picture, Pixels
from ..pixels import contiguous, has_colour, white_of, with_depth

NAME = "PNM"
DEPTHS = (8, 16)
COMPRESSIONS = ("none",)
HOLDS_ALPHA = False

_COMMENT = rb"#[^\r\n]*[\r\n]"
_GAP = rb"(?:\s|" + _COMMENT + rb")"
_MOST_HEADER_BYTES = 2**16
_MADE_FROM = b"# hdrfuse "


class _Layout(NamedTuple):
    kind: int  # 1 to 3 for bits, grey and RGB as text; 4 to 6 for the same as bytes
    header: bytes
    width: int
    height: int
    white: int = 1


def probe(path: Path) -> Header:
    with path.open("rb") as file:
        layout = _layout(file.read(_MOST_HEADER_BYTES))
    mark = re.search(re.escape(_MADE_FROM) + rb"([0-9a-f]{32})", layout.header)
    exif = Exif().as_fused(mark[1].decode()) if mark else Exif()
    return Header(path, layout.width, layout.height, Metadata(exif))


def _layout(data: bytes) -> _Layout:
    count = 2 if data[1] in b"14" else 3
    if not (found := re.match(rb"P(\d)" + (_GAP + rb"+(\d+)") * count + _GAP, data)):
        raise ValueError("its header is truncated or damaged")
    kind, *numbers = map(int, found.groups())
    layout = _Layout(kind, found[0], *numbers)
    if not 1 <= layout.white <= 65535:
        raise ValueError(f"its white level, {layout.white}, is not from 1 to 65535")
    return layout


def decode(header: Header, *, rough: bool) -> Picture:
    data = header.path.read_bytes()
    layout = _layout(data)
    shape = (layout.height, layout.width, 3 if layout.kind in (3, 6) else 1)
    samples = _samples(data[len(layout.header) :], layout)
    if len(samples) < np.prod(shape):
        raise ValueError("the file is truncated")
    samples = samples[: np.prod(shape)].reshape(shape)
    if layout.kind in (1, 4):  # A bit that is set is black.
        samples = 1 - samples
    pixels = with_depth(samples, 8 if layout.white < 256 else 16, layout.white)
    return Picture(pixels, header.metadata)


def _samples(body: bytes, layout: _Layout) -> Pixels:
    if layout.kind <= 3:
        words = re.findall(rb"\d" if layout.kind == 1 else rb"\d+", re.sub(_COMMENT, b" ", body))
        return np.fromiter(map(int, words), np.uint16)
    if layout.kind == 4:  # Each row starts on a byte.
        row = -(-layout.width // 8)
        rows = np.frombuffer(body, np.uint8, len(body) // row * row).reshape(-1, row)
        return np.unpackbits(rows, axis=1, count=layout.width).ravel()
    if layout.white < 256:
        return np.frombuffer(body, np.uint8)
    return np.frombuffer(body, ">u2", len(body) // 2).astype(np.uint16)


def encode(file: BinaryIO, picture: Picture, encoding: Encoding) -> list[str]:
    metadata = picture.metadata
    pixels, warnings = in_srgb(contiguous(picture.pixels), metadata.icc)
    shot = metadata.exif.shot()
    if metadata.xmp or shot.camera or shot.taken or shot.stops is not None:
        warnings.append("EXIF and XMP are dropped, as PNM has none")
    file.write(b"P6\n" if has_colour(pixels) else b"P5\n")
    if fingerprint := metadata.exif.fingerprint:
        file.write(_MADE_FROM + fingerprint.encode() + b"\n")
    file.write(b"%d %d\n%d\n" % (pixels.shape[1], pixels.shape[0], white_of(pixels.dtype)))
    file.write(np.ascontiguousarray(pixels, pixels.dtype.newbyteorder(">")).data)
    return warnings
