"""HEIC and HEIF, through libheif. It turns the picture itself, so EXIF's turn is not repeated."""

from pathlib import Path

import numpy as np
import pillow_heif

from .. import profiles
from ..picture import Header, Metadata, Picture
from ..pixels import from_bits, unpremultiplied
from . import boxes


def probe(path: Path) -> Header:
    boxes.read(path)  # libheif would leave missing tiles blank without a word.
    image = pillow_heif.open_heif(path)
    metadata = Metadata.from_info(image.info)
    metadata = metadata.turned(metadata.orientation)
    header = Header(path, image.size[0], image.size[1], metadata)
    if metadata.icc or not (codes := image.info.get("nclx_profile")):
        return header
    primaries, transfer = codes["color_primaries"], codes["transfer_characteristics"]
    return header.with_profile(*profiles.from_codes(primaries, transfer))


def decode(header: Header, *, rough: bool) -> Picture:
    image = pillow_heif.open_heif(header.path, convert_hdr_to_8bit=False, hdr_to_16bit=False)
    samples = np.array(image)  # A view would be freed with `image` by some versions.
    pixels = from_bits(np.atleast_3d(samples), image.info["bit_depth"])
    pixels = unpremultiplied(pixels) if image.premultiplied_alpha else pixels
    return Picture(pixels, header.metadata)
