"""Merging a sweep into a radiance map."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .calibration import trust
from .response import CameraResponse, response_or_srgb
from .sweep import as_uint16, colour_planes, equivalent_times

BAND_ROWS = 64
LAST_RESORT = 1e-6  # the weight of a clipped sample that no other frame can improve on


def merge_radiance(
    frames: Iterable[ArrayLike],
    times: Iterable[float],
    response: CameraResponse | None = None,
    *,
    isos: Iterable[float] | None = None,
    apertures: Iterable[float] | None = None,
) -> NDArray[np.float32]:
    """Merge aligned frames into linear radiance, HxWx3 or HxW (Debevec and Malik, 1997).

    A radiance of 1 gives mid-grey in one second, at the first frame's ISO and aperture. Without a
    `response` the frames are taken to be sRGB. What is clipped in every frame gets the value that
    the shortest or the longest exposure shows.
    """
    planes = colour_planes(frames)
    log_times = np.log(equivalent_times(len(planes), times, isos, apertures))
    levels = np.arange(65536) / 257
    log_exposure = np.log(response_or_srgb(response).to_exposure(levels))

    tables = []
    for log_time in log_times:
        is_best_guess = log_time == np.where(levels > 128, log_times.min(), log_times.max())
        weight = trust(levels) + LAST_RESORT * np.where(is_best_guess, 1, LAST_RESORT)
        tables.append(np.array([weight * (log_exposure - log_time), weight], np.float32))

    radiance = np.empty(planes[0].shape, np.float32)
    for top in range(0, len(radiance), BAND_ROWS):
        band = slice(top, top + BAND_ROWS)
        sums = np.zeros((2, *radiance[band].shape), np.float32)
        for table, frame in zip(tables, planes, strict=True):
            sums += np.take(table, as_uint16(frame[band]), axis=1)
        radiance[band] = np.exp(sums[0] / sums[1])
    return radiance if planes[0].shape[2] == 3 else radiance[..., 0]
