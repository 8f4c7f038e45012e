"""HEIC and HEIF, through libheif. It turns the picture itself, so EXIF's turn is not repeated."""

from pathlib import Path

import numpy as np
import pillow_heif

from ..exif import Exif
from ..picture import Header, Metadata, Picture
from ..pixels import with_depth

_SRGB_PRIMARIES = (1, 2)  # ITU-T H.273: BT.709, unspecified
_HDR_CURVES = (16, 18)  # PQ, HLG


def probe(path: Path) -> Header:
    image = pillow_heif.open_heif(path)
    info = image.info
    metadata = Metadata(Exif.from_bytes(info.get("exif")), info.get("xmp"), info.get("icc_profile"))
    return Header(path, image.size[0], image.size[1], metadata)


def decode(header: Header, *, rough: bool) -> Picture:
    image = pillow_heif.open_heif(header.path, convert_hdr_to_8bit=False, hdr_to_16bit=False)
    bits = image.info["bit_depth"]
    pixels = with_depth(np.atleast_3d(np.asarray(image)), 8 if bits <= 8 else 16, 2**bits - 1)
    codes = {} if header.metadata.icc else image.info.get("nclx_profile", {})
    is_srgb = (
        codes.get("color_primaries", 1) in _SRGB_PRIMARIES
        and codes.get("transfer_characteristics") not in _HDR_CURVES
    )
    warning = f"{header.path}: is wide-gamut or HDR without an ICC profile; colours will look dull"
    return Picture(pixels, header.metadata, () if is_srgb else (warning,))
