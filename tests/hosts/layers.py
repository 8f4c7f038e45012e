"""TIFF layers as Hugin writes and reads them, without hdrfuse's own files layer."""

from typing import NamedTuple

import numpy as np
import tifffile

_DPI = 150


class Layer(NamedTuple):
    pixels: np.ndarray
    offset: tuple[int, int]
    compression: str
    resolution: float


def write_layer(path, pixels, left=0, top=0):
    tags = [
        (286, 5, 1, (left, _DPI)),
        (287, 5, 1, (top, _DPI)),
        (33300, 4, 1, 999),
        (33301, 4, 1, 999),
    ]
    options = {"compression": "lzw", "resolution": (_DPI, _DPI), "extrasamples": ["unassalpha"]}
    tifffile.imwrite(path, pixels, photometric="rgb", extratags=tags, **options)
    return str(path)


def read_layer(path):
    with tifffile.TiffFile(path) as tiff:
        page = tiff.pages.first
        x, y, dpi = (np.divide(*page.tags.valueof(tag, (0, 1))) for tag in (286, 287, 282))
        return Layer(page.asarray(), (round(x * dpi), round(y * dpi)), page.compression.name, dpi)
