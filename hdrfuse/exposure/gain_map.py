"""Fusing a bracket into a picture and a gain map, for HDR displays."""

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _images
from .._native import ffi, lib, real
from ..fusion import fuse_with
from .radiance import exposure_options
from .response import CameraResponse

SCALE = lib.HDRFUSE_GAIN_MAP_SCALE


class HdrPicture(NamedTuple):
    """In linear light, an HDR display shows `image` times 2 ** `gain_map`, stretched to fit it."""

    image: _images.Array
    """As `fuse` gives it."""
    gain_map: NDArray[np.float32]
    """In stops, from 0 to the headroom. Its sides are a quarter of the image's, rounded up."""


def fuse_hdr(
    frames: Iterable[ArrayLike],
    *,
    times: Iterable[float] | None = None,
    response: CameraResponse | None = None,
    headroom: float = 3.0,
    **options: Any,  # noqa: ANN401
) -> HdrPicture:
    """Fuse a bracket, and find how far its highlights should rise above white.

    >>> scene = np.geomspace(0.01, 16, 256) * np.ones((64, 1))
    >>> frames = [np.uint8(255 * np.minimum(scene * time, 1) ** 0.45) for time in (1 / 16, 1, 4)]
    >>> image, gain_map = fuse_hdr(frames, method="detail")
    >>> bool(gain_map[:, :16].max() == 0 < 1 < gain_map[:, -1].min())
    True

    Args:
        frames, options: As for `fuse`.
        times: The frames' exposures in seconds; by default they are found from the pictures.
        response: The camera's, by default sRGB.
        headroom: The most gain, in stops.
    """
    arrays = _images.as_arrays(frames)
    stops = real("headroom", headroom)
    gain_map = np.empty([math.ceil(side / SCALE) for side in arrays[0].shape[:2]], np.float32)
    described = _images.interleaved([gain_map])
    wanted = [
        *exposure_options(len(arrays), times, response),
        (lib.HDRFUSE_OPTION_HEADROOM, stops, ffi.NULL),
        (lib.HDRFUSE_OPTION_GAIN_MAP, 0.0, described.c),
    ]
    image, cropped_to = fuse_with("fuse_hdr", arrays, options, wanted)
    gain_map *= np.float32(stops)
    height, width = image.shape[:2]
    if cropped_to or height % SCALE or width % SCALE:
        gain_map = _fitted(
            gain_map, cropped_to.common_area if cropped_to else (0, 0, width, height)
        )
    return HdrPicture(image, gain_map)


def _fitted(gain_map: NDArray[np.float32], area: tuple[int, int, int, int]) -> NDArray[np.float32]:
    """Resamples the map to span exactly an area that need not start or end on one of its cells."""
    left, top, width, height = area
    for start, size in (top, height), (left, width):
        count = math.ceil(size / SCALE)
        places = (start + (np.arange(count) + 0.5) * size / count) / SCALE - 0.5
        places = places.clip(0, len(gain_map) - 1)
        before = places.astype(int)
        part = (places - before).astype(np.float32)[:, None]
        after = np.minimum(before + 1, len(gain_map) - 1)
        gain_map = (gain_map[before] * (1 - part) + gain_map[after] * part).T
    return np.ascontiguousarray(gain_map)
