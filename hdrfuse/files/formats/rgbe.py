"""Radiance's .hdr: linear light as three bytes and their shared exponent."""

import re
from pathlib import Path
from typing import BinaryIO

import imagecodecs
import numpy as np

from .. import profiles
from ..background import in_strips
from ..metadata.exif import Exif
from ..picture import Encoding, Header, Metadata, Picture, Pixels
from ..pixels import contiguous, with_channels

NAME = "Radiance HDR"
DEPTHS = (32,)
COMPRESSIONS = ("rle",)
HOLDS_ALPHA = False

_HEAD = re.compile(rb"(.*?\n)\n-Y (\d+) \+X (\d+)\n", re.S)
_MOST_HEAD_BYTES = 2**16
_FORMAT = "FORMAT=32-bit_rle_rgbe"
_FINGERPRINT = "# hdrfuse "
_STRIP_ROWS = 32


def probe(path: Path) -> Header:
    with path.open("rb") as file:
        head = _HEAD.match(file.read(_MOST_HEAD_BYTES))
    if not head or _FORMAT.encode() not in head[1]:
        raise ValueError("it does not hold RGB rows from the top down")
    text = head[1].decode("latin-1")
    mark, primaries = re.search(_FINGERPRINT + r"(\w+)", text), re.search("PRIMARIES=(.*)", text)
    exif = Exif().as_fused(mark[1]) if mark else Exif()
    gamut = profiles.white_first(list(map(float, primaries[1].split()))) if primaries else None
    header = Header(path, int(head[3]), int(head[2]), Metadata(exif), is_radiance=True)
    return header.with_profile(*profiles.from_description(gamut or profiles.SRGB, 1.0))


def decode(header: Header, *, rough: bool) -> Picture:
    return Picture(imagecodecs.rgbe_decode(header.path.read_bytes()), header.metadata)


def encode(file: BinaryIO, picture: Picture, encoding: Encoding) -> list[str]:
    exif, gamut = picture.metadata.exif, profiles.gamut_of(picture.metadata.icc)
    shot, (height, width) = exif.shot(), picture.pixels.shape[:2]
    settings = {"exposure time": shot.exposure_time, "ISO": shot.iso, "f-number": shot.aperture}
    lines = ["#?RADIANCE", *(f"# {name} {value:g}" for name, value in settings.items() if value)]
    if exif.fingerprint:
        lines.append(_FINGERPRINT + exif.fingerprint)
    if gamut:
        lines.append("PRIMARIES=" + " ".join(f"{one:.4f}" for one in profiles.white_last(gamut)))
    file.write("\n".join([*lines, _FORMAT, "", f"-Y {height} +X {width}", ""]).encode())
    file.writelines(in_strips(_coded, picture.pixels, _STRIP_ROWS, encoding.threads))
    return []


def _coded(strip: Pixels) -> bytes:
    light = np.maximum(with_channels(contiguous(strip), colour=True, alpha=False), 0)
    return bytes(imagecodecs.rgbe_encode(light, header=False, rle=True))
