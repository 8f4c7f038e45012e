"""How much of a real scene a choice of three frames exposes well."""

from typing import NamedTuple

import numpy as np

from hdrfuse import CameraResponse, ReplayCamera, select_exposures
from tests import photos

from .simulation import luminance


class Shares(NamedTuple):
    fixed: float  # a bracket of -2, 0 and +2 EV
    means: float  # the paper's outline: cluster means through the calibrated response
    srgb: float
    calibrated: float


def well_exposed_shares(scene):
    """Shares for metering one stop under the sweep's best frame, at it, and one stop over.

    Where the sweep's steps are wider than a stop, the neighbouring frames stand in.
    """
    frames, times = photos.sweep(scene)
    camera, response = ReplayCamera(frames, times), CameraResponse.calibrate(frames, times)
    levels = [np.rint(luminance(frame[::2, ::2])) for frame in frames]
    good = {time: (y >= 32) & (y <= 224) for time, y in zip(times, levels, strict=True)}

    def share(*wanted):
        return np.any([good[camera.capture(time).exposure_time] for time in wanted], axis=0).mean()

    def shares(index):
        time = times[index]
        chosen = [select_exposures(frames[index], time, response=r) for r in (None, response)]
        return Shares(
            share(time / 4, time, time * 4),
            share(*(time / response.to_exposure(chosen[0].means))),
            *(share(each.under, each.normal, each.over) for each in chosen),
        )

    best = int(np.argmax([good[time].mean() for time in times]))
    from_one_stop = np.abs(np.abs(np.log2(np.divide(times, times[best]))) - 1)
    under = min(range(best), key=from_one_stop.__getitem__, default=best)
    over = min(range(best + 1, len(times)), key=from_one_stop.__getitem__, default=best)
    return [shares(index) for index in (under, best, over)]
