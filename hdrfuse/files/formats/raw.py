"""Camera RAW and DNG, developed by LibRaw to 16-bit sRGB with nothing set by the picture itself."""

import io
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np
import rawpy
from PIL.ExifTags import IFD
from PIL.ExifTags import Base as Tag
from PIL.JpegImagePlugin import JpegImageFile
from PIL.TiffTags import ASCII, RATIONAL, SHORT

from ..metadata.exif import Entry, Exif
from ..picture import Header, Metadata, Picture

_SRGB_CURVE = (2.4, 12.92)
_ORIENTATION_OF_FLIP = (1, 2, 4, 3, 5, 8, 6, 7)


def probe(path: Path) -> Header:
    with _opened(path) as raw:
        sizes = raw.sizes
        with path.open("rb") as file:
            exif = Exif.from_tiff(file)
        if exif.shot().exposure_time is None:  # CR3 and RAF are not built on TIFF.
            exif = _exif_of_preview(raw) or _exif_from_libraw(raw, exif)
        gains = raw.camera_whitebalance
        gains = gains if min(gains[:3]) > 0 else raw.daylight_whitebalance
    white_balance = tuple(gain / gains[1] for gain in gains) if gains[1] > 0 else None
    xmp = exif.get(Tag.XMLPacket)
    metadata = Metadata(_as_srgb(exif), xmp if isinstance(xmp, bytes) else None)
    orientation = _ORIENTATION_OF_FLIP[sizes.flip % 8]
    return Header(path, sizes.width, sizes.height, metadata, orientation, white_balance)


def decode(header: Header, *, rough: bool) -> Picture:
    with _opened(header.path) as raw:
        raw.unpack()
        pixels = raw.postprocess(
            user_wb=list(header.white_balance) if header.white_balance else None,
            no_auto_bright=True,
            adjust_maximum_thr=0.0,  # LibRaw would take each frame's brightest sample for white.
            output_color=rawpy.ColorSpace.sRGB,
            gamma=_SRGB_CURVE,
            output_bps=16,
            user_flip=0,
            half_size=rough,
        )
    return Picture(np.atleast_3d(pixels), header.metadata)


@contextmanager
def _opened(path: Path) -> Iterator[rawpy.RawPy]:
    """Unlike rawpy.imread, leaves the sensor data packed until it is needed."""
    try:
        with rawpy.RawPy() as raw:
            raw.open_file(str(path))
            yield raw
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


def _as_srgb(exif: Exif) -> Exif:
    """The camera's choice of colour space was for its JPEGs."""
    directories = exif.with_entries(IFD.Exif, {Tag.ColorSpace: Entry(SHORT, 1)}).directories
    return Exif({group: tags for group, tags in directories.items() if group != IFD.Interop})
