"""Decoding a page's strips on several threads with libtiff, which is twice as fast as tifffile.

imagecodecs gives libtiff only whole files, so each band of strips is wrapped as a file of its own.
"""

import io
from functools import partial
from threading import Lock

import imagecodecs
import numpy as np
import tifffile
from tifffile import COMPRESSION, PLANARCONFIG, PREDICTOR, TiffPage

from ...background import in_background
from ...picture import Pixels

_CODINGS = (COMPRESSION.LZW, COMPRESSION.ADOBE_DEFLATE, COMPRESSION.DEFLATE)
_BAND_BYTES = 2**21  # of pixels


def are_usual(page: TiffPage) -> bool:
    """Whether the page has the compressed strips that editors and stitchers write."""
    return (
        page.compression in _CODINGS
        and page.predictor in (PREDICTOR.NONE, PREDICTOR.HORIZONTAL)
        and page.planarconfig == PLANARCONFIG.CONTIG
        and page.bitspersample in (8, 16)
        and page.dtype in (np.uint8, np.uint16)
        and page.fillorder == 1
        and not page.is_tiled
        and all(page.databytecounts)
    )


def decode(page: TiffPage, threads: int) -> Pixels:
    samples = np.empty((page.imagelength, page.imagewidth, page.samplesperpixel), page.dtype)
    rows, file, lock = page.rowsperstrip, page.parent.filehandle, Lock()
    step = rows * max(_BAND_BYTES // samples[:rows].nbytes, 1)

    def read(index: int) -> bytes:
        with lock:
            file.seek(page.dataoffsets[index])
            return file.read(page.databytecounts[index])

    def decode_band(top: int) -> None:
        band, wrapped = samples[top : top + step], io.BytesIO()
        band = band if band.shape[2] > 1 else band[..., 0]
        tifffile.imwrite(
            wrapped,
            (read(row // rows) for row in range(top, top + len(band), rows)),
            shape=band.shape,
            dtype=band.dtype,
            byteorder=page.parent.byteorder,
            photometric="minisblack",
            planarconfig="contig" if band.ndim == 3 else None,
            rowsperstrip=rows,
            compression=page.compression,
            predictor=page.predictor == PREDICTOR.HORIZONTAL,
            metadata=None,
        )
        imagecodecs.tiff_decode(wrapped.getvalue(), out=band)

    in_background(
        [partial(decode_band, top) for top in range(0, len(samples), step)], threads, None
    )
    return samples
