"""A TIFF page's samples as grey or RGB, with or without alpha."""

import io
import struct
from dataclasses import replace

import imagecodecs
import numpy as np
import tifffile
from PIL.ExifTags import Base as Tag
from tifffile import COMPRESSION, EXTRASAMPLE, PHOTOMETRIC, PLANARCONFIG, TiffFile, TiffPage

from ...background import thread_count
from ...colour import cmyk_to_rgb
from ...picture import Header, Picture, Pixels
from ...pixels import depth_of, from_bits, unpremultiplied, white_of, with_depth
from . import strips
from .pages import pictures

_COLOUR_SAMPLES: dict[int, int] = {
    PHOTOMETRIC.MINISBLACK: 1,
    PHOTOMETRIC.MINISWHITE: 1,
    PHOTOMETRIC.PALETTE: 1,
    PHOTOMETRIC.RGB: 3,
    PHOTOMETRIC.YCBCR: 3,
    PHOTOMETRIC.SEPARATED: 4,
}
_MAX_SAMPLES = 8
_BATCH_BYTES = 2**22  # of the file, for a thread at a time
_FAX = (COMPRESSION.CCITTRLE, COMPRESSION.CCITTFAX3, COMPRESSION.CCITTFAX4)
_ALPHAS = (EXTRASAMPLE.ASSOCALPHA, EXTRASAMPLE.UNASSALPHA)


def decode(header: Header, *, rough: bool) -> Picture:
    with tifffile.TiffFile(header.path) as tiff:
        page = pictures(tiff)[0][header.page]
        _check_kind(page)
        _check_whole(page, tiff.filehandle.size)
        if _needs_libtiff(page):
            return Picture(_through_libtiff(tiff, page), header.metadata)
        samples = _samples(page, thread_count(header.threads))
        colormap = page.colormap
    count, metadata = _COLOUR_SAMPLES[page.photometric], header.metadata
    # tifffile spreads samples of unequal depths, such as 5, 6 and 5 bits, over their type.
    bits = page.bitspersample if isinstance(page.bitspersample, int) else depth_of(samples)
    levels = from_bits(samples, bits)
    colours = levels[..., :count]
    is_plain = page.photometric in (PHOTOMETRIC.MINISBLACK, PHOTOMETRIC.RGB)
    if is_plain and page.extrasamples == (EXTRASAMPLE.UNASSALPHA,) and levels.shape[2] == count + 1:
        return Picture(levels, metadata)
    if page.photometric == PHOTOMETRIC.PALETTE:
        colours = _look_up(samples[..., 0], np.asarray(colormap))
    elif page.photometric == PHOTOMETRIC.MINISWHITE:
        colours = white_of(colours.dtype) - colours
    elif page.photometric == PHOTOMETRIC.SEPARATED:
        colours, metadata = cmyk_to_rgb(colours, metadata.icc), replace(metadata, icc=None)
    return Picture(_with_alpha(colours, levels[..., count:], page.extrasamples), metadata)


def _samples(page: TiffPage, threads: int) -> Pixels:
    if strips.are_usual(page):
        return strips.decode(page, threads)
    planes = page.asarray(squeeze=False, maxworkers=threads, buffersize=threads * _BATCH_BYTES)
    planes = planes[:, 0]  # planes x height x width x samples
    samples: Pixels = planes[0] if len(planes) == 1 else np.dstack(list(planes))
    return samples


def _check_kind(page: TiffPage) -> None:
    name = getattr(page.photometric, "name", page.photometric)
    if Tag.PhotometricInterpretation not in page.tags and not _needs_libtiff(page):
        raise ValueError("it does not say what its samples mean; save it as RGB")
    if page.photometric not in _COLOUR_SAMPLES:
        raise ValueError(f"its colours are {name}; save it as RGB")
    count = page.samplesperpixel - len(page.extrasamples)
    has_other_inks = page.photometric == PHOTOMETRIC.SEPARATED and (
        page.tags.valueof(Tag.InkSet, 1) != 1 or count > 4
    )
    if has_other_inks or page.samplesperpixel < _COLOUR_SAMPLES[page.photometric]:
        raise ValueError(f"its {count} {name} channels are not grey, RGB or CMYK; save it as RGB")
    if page.dtype is None or page.dtype.kind not in "buf":
        raise ValueError("its samples are neither unsigned integers nor floats")
    if page.samplesperpixel > _MAX_SAMPLES or page.imagedepth > 1:
        raise ValueError("it holds a volume or many bands, not a picture")
    if page.compression not in tifffile.TIFF.DECOMPRESSORS and not _needs_libtiff(page):
        name = getattr(page.compression, "name", page.compression)
        raise ValueError(f"its compression, {name}, is not supported; save it with another")


def _check_whole(page: TiffPage, file_size: int) -> None:
    """tifffile fills missing strips with black."""
    ends = [sum(span) for span in zip(page.dataoffsets, page.databytecounts, strict=False)]
    if len(ends) < np.prod(page.chunked, dtype=float) or max(ends, default=0) > file_size:
        raise ValueError("the file is truncated")


def _needs_libtiff(page: TiffPage) -> bool:
    """tifffile misreads these, or leaves them as YCbCr."""
    if page.compression in (*_FAX, COMPRESSION.OJPEG):
        return True
    if page.compression == COMPRESSION.JPEG:
        return page.planarconfig == PLANARCONFIG.SEPARATE and page.samplesperpixel > 1
    return page.photometric == PHOTOMETRIC.YCBCR


def _through_libtiff(tiff: TiffFile, page: TiffPage) -> Pixels:
    """From a copy of the file in which the page comes first and asks for no turn."""
    if page.samplesperpixel not in (1, 3) or page.bitspersample not in (1, 8):
        raise ValueError("with alpha or more than 8 bits, its coding is not read; save it as RGB")
    tiff.filehandle.seek(0)
    copy = io.BytesIO(tiff.filehandle.read())
    copy.seek(tiff.tiff.offsetsize)
    copy.write(struct.pack(tiff.tiff.offsetformat, page.offset))
    if turn := page.tags.get(Tag.Orientation):
        copy.seek(turn.valueoffset)
        copy.write(struct.pack(tiff.byteorder + turn.dataformat[-1], 1))
    rgba = imagecodecs.tiff_decode(copy.getvalue(), asrgb=True)
    rgba = rgba.reshape(page.imagelength, page.imagewidth, -1)
    is_grey = page.samplesperpixel == 1 and page.photometric != PHOTOMETRIC.PALETTE
    return np.ascontiguousarray(rgba[..., : 1 if is_grey else 3])


def _look_up(indices: Pixels, colormap: Pixels) -> Pixels:
    if colormap.max() < 256:  # Old programs wrote 8-bit levels as they were.
        colormap = colormap.astype(np.uint8)
    elif np.all(colormap % 257 == 0) or np.all(colormap % 256 == 0):
        colormap = (colormap >> 8).astype(np.uint8)
    return colormap.T.take(indices, axis=0)


def _with_alpha(colours: Pixels, extras: Pixels, meanings: tuple[int, ...]) -> Pixels:
    if not meanings and extras.shape[2] == 1:
        meanings = (EXTRASAMPLE.UNASSALPHA,)
    for alpha, meaning in zip(np.moveaxis(extras, 2, 0), meanings, strict=False):
        if meaning in _ALPHAS:
            pixels = np.dstack([colours, with_depth(alpha, depth_of(colours))])
            return unpremultiplied(pixels) if meaning == EXTRASAMPLE.ASSOCALPHA else pixels
    return np.ascontiguousarray(colours)
