"""Reading frames together with their exposures, for the commands that need both."""

from argparse import ArgumentParser
from collections.abc import Sequence
from pathlib import Path

from ..exposure import CameraResponse
from ..exposure.sweep import equivalent_times
from ..files import FileError, Picture, read_picture
from ..files.pixels import has_colour, with_channels
from .messages import warn
from .values import seconds


def add_times_option(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--times",
        nargs="+",
        type=seconds,
        metavar="T",
        help="each frame's exposure time, in the order of the files, in place of the EXIF times",
    )


def add_response_option(parser: ArgumentParser, default: str) -> None:
    parser.add_argument(
        "--response",
        type=Path,
        metavar="JSON",
        help=f"the camera's response, from hdrfuse calibrate (default: {default})",
    )


def load_response(path: Path | None) -> CameraResponse | None:
    return CameraResponse.load(path) if path else None


def read_pictures(paths: Sequence[Path]) -> list[Picture]:
    """Pictures of one size, without alpha, and all in colour if any is."""
    pictures = [read_picture(path) for path in paths]
    for path, picture in zip(paths, pictures, strict=True):
        if _size(picture) != _size(pictures[0]):
            raise FileError(f"{path}: is {_size(picture)}, but {paths[0]} is {_size(pictures[0])}")
        for warning in picture.warnings:
            warn(warning)
    colour = any(has_colour(picture.pixels) for picture in pictures)
    return [
        Picture(with_channels(picture.pixels, colour=colour, alpha=False), picture.metadata)
        for picture in pictures
    ]


def exposure_times(
    paths: Sequence[Path], pictures: Sequence[Picture], typed: Sequence[float] | None
) -> list[float]:
    """Each frame's time, typed or from EXIF, with any change of ISO or aperture folded in."""
    if typed and len(typed) != len(paths):
        raise ValueError(f"--times has {len(typed)} values for {len(paths)} frames")
    shots = [picture.shot for picture in pictures]
    times = typed or _all_known([shot.exposure_time for shot in shots])
    if not times:
        path = paths[[shot.exposure_time for shot in shots].index(None)]
        raise FileError(f"{path}: has no exposure time in its EXIF; give the times with --times")
    isos = _all_known([shot.iso for shot in shots])
    apertures = _all_known([shot.aperture for shot in shots])
    return [float(time) for time in equivalent_times(len(paths), times, isos, apertures)]


def _all_known(values: list[float | None]) -> list[float] | None:
    known = [value for value in values if value is not None]
    return known if len(known) == len(values) else None


def _size(picture: Picture) -> str:
    return f"{picture.pixels.shape[1]}x{picture.pixels.shape[0]}"
