"""PNG: pixels read by libpng, which keeps 16-bit colour, and metadata through Pillow."""

import io
import struct
import zlib
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO

import imagecodecs
import numpy as np
from PIL.PngImagePlugin import PngStream, putchunk

from .. import profiles
from ..background import in_background, thread_count
from ..picture import Encoding, Header, Metadata, Picture, Pixels
from ..pixels import contiguous, depth_of
from .deflate import deflated

NAME = "PNG"
DEPTHS = (8, 16)
COMPRESSIONS = ("fast", "best", "none")
HOLDS_ALPHA = True

_LEVELS = {"best": 9, "none": 0}
_SIGNATURE = b"\x89PNG\r\n\x1a\n"
_COLOUR_TYPES = {1: 0, 2: 4, 3: 2, 4: 6}  # by the number of channels
_AVERAGE = 3  # On photographs this filter is nearly as good as the best, and far cheaper.
_STRIP_ROWS = 32
_CHUNK_BYTES = 2**20
_HEADER_BYTES = 33  # the signature and IHDR
_CHECKSUM_BYTES = 4
_METADATA_CHUNKS = (b"iCCP", b"sRGB", b"gAMA", b"cHRM", b"eXIf", b"iTXt", b"tEXt", b"zTXt")
_XMP_PREFIX = b"XML:com.adobe.xmp\0\0\0\0\0"


def probe(path: Path) -> Header:
    with path.open("rb") as file:
        stream, warnings = _read_chunks(file)
    info = stream.im_info
    metadata = Metadata.from_info({"exif": _imagemagick_exif(info), **info})
    header = Header(path, *stream.im_size, metadata, metadata.orientation, warnings=warnings)
    if metadata.icc:
        return header
    if len(info.get("cicp", b"")) >= 2:
        return header.with_profile(*profiles.from_codes(*info["cicp"][:2]))
    if "srgb" in info:
        return header.with_profile(None)
    gamut = info.get("chromaticity", ())
    gamut = gamut if len(gamut) == len(profiles.SRGB) else None
    curve = 1 / info["gamma"] if info.get("gamma") else "sRGB"
    header_by_chunks = header.with_profile(
        *profiles.from_description(gamut or profiles.SRGB, curve)
    )
    # Some programs write sRGB's gamma into every file, so EXIF may still know better.
    return header_by_chunks if header_by_chunks.metadata.icc else header


def _read_chunks(file: BinaryIO) -> tuple[PngStream, tuple[str, ...]]:
    """Metadata may follow the pixels, where opening the file in Pillow would not find it."""
    file.seek(len(_SIGNATURE))
    stream = PngStream(file)
    warnings: list[str] = []
    while len(file.read(8)) == 8:
        file.seek(-8, io.SEEK_CUR)
        kind, start, length = stream.read()
        if kind == b"IEND":
            return stream, tuple(warnings)
        if kind == b"IHDR":
            stream.call(kind, start, length)
        elif kind == b"cICP":
            stream.im_info["cicp"] = file.read(min(length, 4))
        elif kind in _METADATA_CHUNKS:
            try:
                stream.call(kind, start, length)
            except (ValueError, SyntaxError, IndexError, struct.error):
                warnings.append(f"its {kind.decode()} chunk is damaged or too long and is left out")
        file.seek(start + length + _CHECKSUM_BYTES)
    raise ValueError("the file is truncated")


def _imagemagick_exif(info: dict[Any, Any]) -> bytes | None:
    """EXIF as it was stored before PNG had a chunk for it: a name, a length, then hex digits."""
    with suppress(KeyError, ValueError):
        return bytes.fromhex("".join(info["Raw profile type exif"].split()[2:]))
    return None


def decode(header: Header, *, rough: bool) -> Picture:
    pixels = imagecodecs.png_decode(header.path.read_bytes())
    return Picture(np.atleast_3d(pixels), header.metadata)


def encode(file: BinaryIO, picture: Picture, encoding: Encoding) -> list[str]:
    pixels, metadata = picture.pixels, picture.metadata
    height, width, channels = pixels.shape
    file.write(_SIGNATURE)
    kind = _COLOUR_TYPES[channels]
    putchunk(file, b"IHDR", struct.pack(">IIBB3x", width, height, depth_of(pixels), kind))
    if codes := profiles.hdr_codes(metadata.icc):
        putchunk(file, b"cICP", codes)
    if metadata.icc:
        putchunk(file, b"iCCP", b"ICC profile\0\0", zlib.compress(metadata.icc))
    putchunk(file, b"eXIf", metadata.exif.to_bytes())
    if metadata.xmp:
        putchunk(file, b"iTXt", _XMP_PREFIX, metadata.xmp)
    if encoding.compression == "fast":
        _write_fast(file, pixels, encoding.threads)
    else:
        pixels = contiguous(pixels) if channels > 1 else contiguous(pixels)[..., 0]
        data = imagecodecs.png_encode(pixels, _LEVELS[str(encoding.compression)])
        file.write(memoryview(data)[_HEADER_BYTES:])
    return []


def _write_fast(file: BinaryIO, pixels: Pixels, threads: int | None) -> None:
    """With one filter for every row, and a quicker Deflate than libpng's."""
    rows: Any = np.empty((len(pixels), 1 + pixels[0].nbytes), np.uint8)
    rows[:, 0] = _AVERAGE
    tops = range(0, len(pixels), _STRIP_ROWS)
    tasks = [partial(_filter, pixels, top, rows[top : top + _STRIP_ROWS, 1:]) for top in tops]
    in_background(tasks, thread_count(threads), None)
    data = deflated(rows)
    for start in range(0, len(data), _CHUNK_BYTES):
        putchunk(file, b"IDAT", data[start : start + _CHUNK_BYTES])
    putchunk(file, b"IEND")


def _filter(pixels: Pixels, top: int, out: Pixels) -> None:
    """Takes from each byte the mean of those to its left and above it, which are 0 outside."""
    strip = contiguous(pixels[max(top - 1, 0) : top + len(out)])
    step = strip[0, 0].nbytes
    padded = np.zeros((len(out) + 1, out.shape[1] + step), np.uint8)
    stored = strip.astype(strip.dtype.newbyteorder(">"), copy=False)
    padded[-len(strip) :, step:] = stored.reshape(len(strip), -1).view(np.uint8)
    left, above = padded[1:, :-step], padded[:-1, step:]
    np.subtract(padded[1:, step:], (left & above) + (left ^ above) // 2, out=out)
