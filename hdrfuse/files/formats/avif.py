"""AVIF: pixels through imagecodecs, which keeps 10 and 12 bits, and metadata through Pillow."""

import io
import os
import struct
from pathlib import Path
from typing import BinaryIO

import imagecodecs
import numpy as np
from PIL.AvifImagePlugin import AvifImageFile

from .. import profiles
from ..picture import Area, Encoding, Header, Metadata, Picture
from ..pixels import contiguous, depth_of, from_bits, has_colour
from . import boxes
from .boxes import box

NAME = "AVIF"
DEPTHS = (8, 16)
COMPRESSIONS = ("lossy", "lossless")
HOLDS_ALPHA = True

_QUALITY, _LOSSLESS = 85, 100
_SPEED = 8  # of 10
_MOST_BITS = 12
_MAX_SIDE = 32768  # that libavif will read
_VERSION_0 = bytes(4)  # and no flags


def probe(path: Path) -> Header:
    properties = _properties(path)
    with AvifImageFile(path) as image:  # It gives the file's own turn in place of EXIF's.
        metadata, area = Metadata.from_info(image.info), _shown(properties, *image.size)
    header = Header(path, area.width, area.height, metadata, metadata.exif.orientation or 1)
    for kind, content in properties:
        if kind == b"colr" and content.startswith(b"nclx") and not metadata.icc:
            return header.with_profile(*profiles.from_codes(*struct.unpack(">HH", content[4:8])))
    return header


def decode(header: Header, *, rough: bool) -> Picture:
    data = header.path.read_bytes()
    samples = np.atleast_3d(imagecodecs.avif_decode(data, 0, numthreads=os.cpu_count()))
    properties = _properties(header.path)
    left, top, width, height = _shown(properties, samples.shape[1], samples.shape[0])
    samples, bits = samples[top : top + height, left : left + width], 8
    if samples.dtype != np.uint8:
        flags = dict(properties)[b"av1C"][2]
        bits = 12 if flags & 0x20 else 10
    return Picture(from_bits(samples, bits), header.metadata)


def _shown(properties: list[tuple[bytes, bytes]], width: int, height: int) -> Area:
    """The clean aperture, which libavif leaves to its caller. Its offsets are from the centre."""
    if not (aperture := dict(properties).get(b"clap")):
        return Area(0, 0, width, height)
    across, down, right, lower = (a / b for a, b in struct.iter_unpack(">iI", aperture))
    left, top = (width - across) / 2 + right, (height - down) / 2 + lower
    if not (0 <= left <= width - across and 0 <= top <= height - down and min(across, down) >= 1):
        raise ValueError("its crop lies outside its pixels")
    return Area(*map(int, (left, top, across, down)))


def _properties(path: Path) -> list[tuple[bytes, bytes]]:
    """The properties of every item. Those of the main picture come last."""
    meta = dict(boxes.split(dict(boxes.read(path, b"meta"))[b"meta"][4:]))
    parts = dict(boxes.split(meta[b"iprp"]))
    properties, links = boxes.split(parts[b"ipco"]), io.BytesIO(parts[b"ipma"])

    def take(size: int) -> int:
        return int.from_bytes(links.read(size), "big")

    id_bytes, index_bytes = 4 if take(1) else 2, 1 + take(3) % 2
    for _ in range(min(take(4), len(parts[b"ipma"]))):
        item, count = take(id_bytes), take(1)
        numbers = [take(index_bytes) % 2 ** (8 * index_bytes - 1) for _ in range(count)]
        if item == int.from_bytes(meta[b"pitm"][4:], "big"):
            own = [properties[number - 1] for number in numbers if number]
            # A grid of tiles leaves it to them to say how they are coded.
            return [one for one in properties if one[0] == b"av1C"][:1] + own
    raise ValueError("it holds no picture")


def encode(file: BinaryIO, picture: Picture, encoding: Encoding) -> list[str]:
    pixels, is_lossless = contiguous(picture.pixels), encoding.compression == "lossless"
    if max(pixels.shape) > _MAX_SIDE:
        raise ValueError(f"AVIF holds at most {_MAX_SIDE} pixels a side; use TIFF or PNG")
    bits = min(depth_of(pixels), _MOST_BITS)
    samples = pixels >> (depth_of(pixels) - bits)
    data = imagecodecs.avif_encode(
        np.ascontiguousarray(samples if samples.shape[2] > 1 else samples[..., 0]),
        _LOSSLESS if is_lossless else min(encoding.quality or _QUALITY, _LOSSLESS - 1),
        speed=_SPEED,
        bitspersample=bits,
        pixelformat="yuv444" if has_colour(pixels) else None,
        numthreads=max(os.cpu_count() or 1, 2),  # A single thread would give other bytes.
    )
    file.write(_with_metadata(bytes(data), picture.metadata))
    if is_lossless and not np.array_equal(from_bits(samples, bits), pixels):
        return [f"16-bit samples are reduced to the {_MOST_BITS} bits of AVIF"]
    return []


def _with_metadata(data: bytes, metadata: Metadata) -> bytes:
    """Adds what imagecodecs cannot to libavif's file, in which the picture is item 1."""
    top = dict(boxes.split(data))
    meta = dict(boxes.split(top[b"meta"][4:]))
    blocks = {b"Exif\0": bytes(4) + metadata.exif.to_bytes()}
    if metadata.xmp:
        blocks[b"mime\0application/rdf+xml\0"] = metadata.xmp
    # Each row has an item, its file (this one), its count of extents (one), an offset and a size.
    places = list(struct.iter_unpack(">3H2I", meta[b"iloc"][8:]))
    end = len(data)
    for kind, block in blocks.items():
        item = len(places) + 1
        places.append((item, 0, 1, end, len(block)))
        end += len(block)
        entry = box(b"infe", struct.pack(">B3xH2x", 2, item), kind)
        meta[b"iinf"] = _VERSION_0 + struct.pack(">H", item) + meta[b"iinf"][6:] + entry
        describes = box(b"cdsc", struct.pack(">3H", item, 1, 1))
        meta[b"iref"] = meta.get(b"iref", _VERSION_0) + describes
    if codes := profiles.hdr_codes(metadata.icc):
        unspecified, given = (b"nclx" + struct.pack(">HH", *pair) for pair in ((2, 2), codes[:2]))
        meta[b"iprp"] = meta[b"iprp"].replace(unspecified, given, 1)
    elif metadata.icc:
        meta[b"iprp"] = _with_property(meta[b"iprp"], box(b"colr", b"prof", metadata.icc))

    def head(shift: int) -> bytes:
        rows = (struct.pack(">3H2I", *row[:3], row[3] + shift, row[4]) for row in places)
        table = b"".join([meta[b"iloc"][:6], struct.pack(">H", len(places)), *rows])
        parts = (box(*part) for part in (meta | {b"iloc": table}).items())
        return box(b"ftyp", top[b"ftyp"]) + box(b"meta", _VERSION_0, *parts)

    growth = len(head(0)) - (len(data) - len(top[b"mdat"]) - 8)
    return head(growth) + box(b"mdat", top[b"mdat"], *blocks.values())


def _with_property(properties: bytes, new: bytes) -> bytes:
    parts = dict(boxes.split(properties))
    links, count_at = bytearray(parts[b"ipma"]), 10  # after the version, a count and the first item
    links[count_at] += 1
    links.insert(count_at + links[count_at], len(boxes.split(parts[b"ipco"])) + 1)
    return box(b"ipco", parts[b"ipco"], new) + box(b"ipma", bytes(links))
