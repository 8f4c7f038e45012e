"""OpenEXR: linear light in half or whole floats."""

import os
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
import OpenEXR

from .. import profiles
from ..background import in_background, thread_count
from ..metadata.exif import Exif
from ..picture import Encoding, Header, Metadata, Picture, Pixels
from ..pixels import contiguous, has_alpha, has_colour, unpremultiplied

NAME = "OpenEXR"
DEPTHS = (16, 32)
COMPRESSIONS = ("zip", "piz", "none")
HOLDS_ALPHA = True

_CODES = {
    "zip": OpenEXR.ZIP_COMPRESSION,
    "piz": OpenEXR.PIZ_COMPRESSION,
    "none": OpenEXR.NO_COMPRESSION,
}
_FINGERPRINT = "hdrfuseFingerprint"
_LARGEST_HALF = float(np.finfo(np.float16).max)


def probe(path: Path) -> Header:
    with OpenEXR.File(os.fspath(path), header_only=True) as file:
        tags = dict(file.header())
    first, last = tags["dataWindow"]
    width, height = (int(side) for side in last - first + 1)
    exif = Exif().as_fused(tags[_FINGERPRINT]) if _FINGERPRINT in tags else Exif()
    gamut = profiles.white_first(tags["chromaticities"]) if "chromaticities" in tags else None
    header = Header(path, width, height, Metadata(exif), is_radiance=True)
    return header.with_profile(*profiles.from_description(gamut or profiles.SRGB, 1.0))


def decode(header: Header, *, rough: bool) -> Picture:
    with OpenEXR.File(os.fspath(header.path), separate_channels=True) as file:
        channels = file.channels()
        names = [name for name in ("RGBA" if "R" in channels else "YA") if name in channels]
        if "".join(names) not in ("RGBA", "RGB", "YA", "Y") or "RY" in channels:
            raise ValueError("its channels are neither grey nor RGB")
        pixels = np.stack([channels[name].pixels for name in names], axis=2, dtype=np.float32)
    return Picture(unpremultiplied(pixels) if has_alpha(pixels) else pixels, header.metadata)


def encode(file: BinaryIO, picture: Picture, encoding: Encoding) -> list[str]:
    pixels = picture.pixels
    if has_alpha(pixels):  # The format's colours are multiplied by it.
        pixels = np.dstack([pixels[..., :-1] * pixels[..., -1:], pixels[..., -1]])
    fits_half = max(pixels.max(), -pixels.min()) <= _LARGEST_HALF
    depth = encoding.depth or (16 if fits_half else 32)
    warnings = []
    if depth == 16 and not fits_half:
        pixels = pixels.clip(-_LARGEST_HALF, _LARGEST_HALF)
        warnings.append(f"light above {_LARGEST_HALF:.0f} is clipped; --depth 32 holds it")
    names = "RGBA" if has_colour(pixels) else "YA"
    threads = thread_count(encoding.threads)
    tasks = [partial(_plane, pixels, channel, depth) for channel in range(pixels.shape[2])]
    planes = in_background(tasks, threads, None)
    tags = {"compression": _CODES[str(encoding.compression)], **_tags(picture.metadata)}
    OpenEXR.set_global_thread_count(max(threads, OpenEXR.global_thread_count()))
    OpenEXR.File(tags, dict(zip(names, planes, strict=False)), num_threads=threads).write(file)
    return warnings


def _plane(pixels: Pixels, channel: int, depth: int) -> Pixels:
    return contiguous(pixels[..., channel, None])[..., 0].astype(f"float{depth}", copy=False)


def _tags(metadata: Metadata) -> dict[str, Any]:
    shot, gamut = metadata.exif.shot(), profiles.gamut_of(metadata.icc)
    tags = {
        "chromaticities": gamut and profiles.white_last(gamut),
        "expTime": shot.exposure_time,
        "isoSpeed": shot.iso,
        "aperture": shot.aperture,
        "capDate": shot.taken and f"{shot.taken:%Y:%m:%d %H:%M:%S}",
        _FINGERPRINT: metadata.exif.fingerprint,
    }
    return {name: value for name, value in tags.items() if value}
