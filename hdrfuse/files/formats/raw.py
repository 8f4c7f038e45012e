"""Camera RAW and DNG, developed by LibRaw to 16-bit sRGB with nothing set by the picture itself."""

import io
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from threading import Lock

import numpy as np
import rawpy
from PIL.ExifTags import IFD
from PIL.ExifTags import Base as Tag
from PIL.JpegImagePlugin import JpegImageFile
from PIL.TiffTags import ASCII, RATIONAL, SHORT

from .. import profiles
from ..metadata.directories import Entry
from ..metadata.exif import MAIN, Exif
from ..picture import Header, Metadata, Picture, Pixels

_SRGB_CURVE = (2.4, 12.92)
_MANY_PIXELS = 4_000_000
_COPYING = Lock()  # so that only one frame at a time is in memory twice
_ORIENTATION_OF_FLIP = (1, 2, 4, 3, 5, 8, 6, 7)
# Sensors saturate above this share of their nominal range, and within a band this wide.
_LOWEST_SATURATION, _BAND = 0.6, 0.01
_FEWEST_SATURATED = 16  # samples; fewer may be hot pixels
_PILE = 4  # times as many samples in the band as just below it
_PERIOD = 6  # pixels after which both Bayer's and X-Trans's patterns repeat


def probe(path: Path) -> Header:
    with _opened(path) as raw:
        sizes = raw.sizes
        with path.open("rb") as file:
            exif = Exif.from_tiff(file)
        # CR3 and RAF are not built on TIFF. In a DNG, LibRaw would unpack and find nothing more.
        if exif.shot().exposure_time is None and not exif.get(Tag.DNGVersion):
            exif = _exif_of_preview(raw) or _exif_from_libraw(raw, exif)
    xmp = exif.get(Tag.XMLPacket)
    metadata = Metadata(
        _as_developed(exif), xmp if isinstance(xmp, bytes) else None, profiles.make()
    )
    orientation = _ORIENTATION_OF_FLIP[sizes.flip % 8]
    return Header(path, sizes.width, sizes.height, metadata, orientation)


def unpack(header: Header) -> Header:
    """With the sensor's samples, and the level at which they saturate if the picture shows it.

    The white balance comes only now, since rawpy unpacks a file that is asked for it.
    """
    with _plain_errors():
        raw = rawpy.RawPy()
        raw.open_file(str(header.path))
        raw.unpack()
    gains = raw.camera_whitebalance
    gains = gains if min(gains[:3]) > 0 else raw.daylight_whitebalance
    balance = tuple(gain / gains[1] for gain in gains) if gains[1] > 0 else None
    level = header.white_level or _saturation(raw)
    return replace(header, sensor=raw, white_balance=balance, white_level=level)


def _saturation(raw: rawpy.RawPy) -> float | None:
    """The level at which green piles up. Taking a higher one for white leaves highlights pink."""
    samples, black = raw.raw_image_visible, min(raw.black_level_per_channel)
    span = raw.white_level - black
    band, lowest = max(round(_BAND * span), 1), int(black + _LOWEST_SATURATION * span)
    if np.ptp(samples[::_PERIOD, ::_PERIOD], axis=(0, 1)).max() == 0:
        return None  # A blank picture is one pile at any level.
    green = np.concatenate([part[part >= lowest - 2 * band] for part in _green(raw)])
    if len(green) < _FEWEST_SATURATED:
        return None
    top = int(np.partition(green, -_FEWEST_SATURATED)[-_FEWEST_SATURATED])
    pile = green[(green >= top - band) & (green <= top + band)]
    below = int(np.sum((green >= top - 2 * band) & (green < top - band)))
    if top < lowest or len(pile) < max(_FEWEST_SATURATED, _PILE * below):
        return None
    return min(float(np.percentile(pile, 10)), raw.white_level)  # Noise widens the pile.


def _green(raw: rawpy.RawPy) -> list[Pixels]:
    """Views of the green samples. Green has the least gain, so it decides where white is."""
    samples, pattern = raw.raw_image_visible, raw.raw_pattern
    if pattern is None:  # Each pixel has every colour.
        return [samples[..., 1]]
    if 1 not in pattern:  # The sensor is monochrome.
        return [samples]
    pattern = np.roll(pattern, (-raw.sizes.top_margin, -raw.sizes.left_margin), axis=(0, 1))
    places, step = np.argwhere(pattern == 1), len(pattern)
    return [samples[row::step, column::step] for row, column in places]


def decode(header: Header, *, rough: bool) -> Picture:
    header = header if header.sensor else unpack(header)
    with _plain_errors(), header.sensor as raw:
        black, white = int(min(raw.black_level_per_channel)), round(header.white_level or 0)
        if header.white_level and white not in range(black + 1, 2**16):
            raise ValueError(f"the white level must be above its black, {black}, and below 65536")
        raw.dcraw_process(
            demosaic_algorithm=_demosaic(raw),
            user_sat=white - black if white else None,
            user_wb=list(header.white_balance) if header.white_balance else None,
            no_auto_bright=True,
            adjust_maximum_thr=0.0,  # LibRaw would take each frame's brightest sample for white.
            output_color=rawpy.ColorSpace.sRGB,
            gamma=_SRGB_CURVE,
            output_bps=16,
            user_flip=0,
            half_size=rough,
        )
        with _COPYING:
            pixels = raw.dcraw_make_mem_image()
    return Picture(np.atleast_3d(pixels), header.metadata)


def _demosaic(raw: rawpy.RawPy) -> rawpy.DemosaicAlgorithm:
    """PPG takes two fifths of the time of LibRaw's default, and differs from it only in single
    pixels. It is for Bayer's pattern, and a small picture has little time to save."""
    is_bayer = raw.raw_pattern is not None and raw.raw_pattern.shape == (2, 2)
    is_large = raw.sizes.width * raw.sizes.height > _MANY_PIXELS
    return rawpy.DemosaicAlgorithm.PPG if is_bayer and is_large else rawpy.DemosaicAlgorithm.AHD


@contextmanager
def _opened(path: Path) -> Iterator[rawpy.RawPy]:
    """Unlike rawpy.imread, leaves the sensor data packed until it is needed."""
    with _plain_errors(), rawpy.RawPy() as raw:
        raw.open_file(str(path))
        yield raw


@contextmanager
def _plain_errors() -> Iterator[None]:
    try:
        yield
    except rawpy.LibRawError as error:
        cause = " ".join(part.decode() if isinstance(part, bytes) else part for part in error.args)
        raise ValueError(f"it is damaged, or from a camera that LibRaw lacks ({cause})") from error


def _exif_of_preview(raw: rawpy.RawPy) -> Exif | None:
    with suppress(rawpy.LibRawError, SyntaxError, OSError):
        preview = JpegImageFile(io.BytesIO(bytes(raw.extract_thumb().data)))
        exif = Exif.from_bytes(preview.info.get("exif"))
        return exif if exif.shot().exposure_time else None
    return None


def _exif_from_libraw(raw: rawpy.RawPy, found: Exif) -> Exif:
    shot = raw.other
    if not shot.iso_speed:  # LibRaw found nothing, and the other values are its defaults.
        return found
    return found.with_entries(
        IFD.Exif,
        {
            Tag.ExposureTime: Entry(RATIONAL, shot.shutter_speed),
            Tag.FNumber: Entry(RATIONAL, shot.aperture),
            Tag.FocalLength: Entry(RATIONAL, shot.focal_length),
            Tag.ISOSpeedRatings: Entry(SHORT, min(round(shot.iso_speed), 65535)),
            Tag.DateTimeOriginal: Entry(ASCII, f"{shot.timestamp:%Y:%m:%d %H:%M:%S}".encode()),
            Tag.LensModel: Entry(ASCII, raw.lens.model.encode()),
        },
    )


def _as_developed(exif: Exif) -> Exif:
    """The camera's choice of colour space was for its JPEGs, and the file's date is the shot's."""
    exif = exif.without(IFD.Interop).without(IFD.Exif, Tag.Gamma)
    exif = exif.without(MAIN, Tag.WhitePoint, Tag.PrimaryChromaticities)
    entries = {Tag.ColorSpace: Entry(SHORT, 1)}
    if exif.shot().taken and not exif.get(Tag.DateTimeOriginal):
        entries[Tag.DateTimeOriginal] = Entry(ASCII, exif.get(Tag.DateTime))
    return exif.with_entries(IFD.Exif, entries)
