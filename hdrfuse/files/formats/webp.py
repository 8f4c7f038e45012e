"""WebP, through Pillow."""

from pathlib import Path
from typing import BinaryIO

import numpy as np
from PIL import Image
from PIL.WebPImagePlugin import WebPImageFile

from ..colour import in_srgb, is_rgb_profile
from ..picture import Encoding, Header, Metadata, Picture
from ..pixels import contiguous, has_alpha, with_channels

NAME = "WebP"
DEPTHS = (8,)
COMPRESSIONS = ("lossy", "lossless")
HOLDS_ALPHA = True

_QUALITY = 90
_MAX_SIDE = 16383


def probe(path: Path) -> Header:
    with WebPImageFile(path) as image:
        metadata = Metadata.from_info(image.info)
        return Header(path, *image.size, metadata, metadata.orientation)


def decode(header: Header, *, rough: bool) -> Picture:
    with WebPImageFile(header.path) as image:
        return Picture(np.asarray(image), header.metadata)


def encode(file: BinaryIO, picture: Picture, encoding: Encoding) -> list[str]:
    if max(picture.pixels.shape) > _MAX_SIDE:
        raise ValueError(f"WebP holds at most {_MAX_SIDE} pixels a side; use another format")
    pixels, metadata, profile = picture.pixels, picture.metadata, picture.metadata.icc
    warnings: list[str] = []
    if profile and not is_rgb_profile(profile):  # WebP is always RGB.
        (pixels, warnings), profile = in_srgb(pixels, profile), None
    pixels = with_channels(contiguous(pixels), colour=True, alpha=has_alpha(pixels))
    Image.fromarray(pixels).save(
        file,
        "WEBP",
        quality=encoding.quality or _QUALITY,
        lossless=encoding.compression == "lossless",
        exif=metadata.exif.to_bytes(),
        xmp=metadata.xmp or b"",
        icc_profile=profile or b"",
    )
    return warnings
