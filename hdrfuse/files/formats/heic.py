"""HEIC and HEIF, through libheif. It turns the picture itself, so EXIF's turn is not repeated."""

import io
import struct
from pathlib import Path

import numpy as np
import pillow_heif

from ..picture import Header, Metadata, Picture
from ..pixels import with_depth

_SRGB_PRIMARIES = (1, 2)  # ITU-T H.273: BT.709, unspecified
_HDR_CURVES = (16, 18)  # PQ, HLG


def probe(path: Path) -> Header:
    _check_whole(path)
    image = pillow_heif.open_heif(path)
    metadata = Metadata.from_info(image.info)
    return Header(path, image.size[0], image.size[1], metadata)


def _check_whole(path: Path) -> None:
    """libheif leaves missing tiles blank without a word, so see that the pixels' box is whole."""
    with path.open("rb") as file:
        end, start = file.seek(0, io.SEEK_END), 0
        while start + 16 <= end:
            file.seek(start)
            size, kind, long_size = struct.unpack(">I4sQ", file.read(16))
            size = long_size if size == 1 else size
            if size < 8:  # Zero means "to the end of the file".
                return
            start += size
            if kind == b"mdat" and start > end:
                raise ValueError("the file is truncated")


def decode(header: Header, *, rough: bool) -> Picture:
    image = pillow_heif.open_heif(header.path, convert_hdr_to_8bit=False, hdr_to_16bit=False)
    bits = image.info["bit_depth"]
    samples = np.array(image)  # A view would be freed with `image` by some versions.
    pixels = with_depth(np.atleast_3d(samples), 8 if bits <= 8 else 16, 2**bits - 1)
    codes = {} if header.metadata.icc else image.info.get("nclx_profile", {})
    is_srgb = (
        codes.get("color_primaries", 1) in _SRGB_PRIMARIES
        and codes.get("transfer_characteristics") not in _HDR_CURVES
    )
    warning = f"{header.path}: is wide-gamut or HDR without an ICC profile; colours will look dull"
    return Picture(pixels, header.metadata, () if is_srgb else (warning,))
