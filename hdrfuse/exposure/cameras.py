"""Two cameras that need no hardware."""

import math
from collections import deque
from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from .._native import integer
from .capture import METERED_LEVEL, Shot, mean_level
from .response import CameraResponse, response_or_srgb
from .selection import Limits, checked_limits
from .sweep import colour_planes, one_per_frame, positive

METERED_SIDE = 128
READ_NOISE = 0.1  # as a share of the photon noise at mid-grey


class SimulatedCamera:
    """An 8-bit camera that looks at a radiance map, HxW or HxWx3.

    A radiance of 1 gives mid-grey in one second. `noise` is the photon noise at mid-grey as a
    share of the signal; 0.02 is like a phone in daylight. A new time takes effect `lag` frames
    after it is asked for, and is held within `limits`.
    """

    def __init__(
        self,
        radiance: ArrayLike,
        *,
        response: CameraResponse | None = None,
        noise: float = 0.0,
        limits: Limits | None = None,
        lag: int = 0,
        seed: int = 0,
    ) -> None:
        self._radiance = np.array(radiance, np.float32)
        shape = self._radiance.shape
        if len(shape) < 2 or shape[2:] not in ((), (3,)) or 0 in shape:
            raise ValueError(f"radiance has shape {shape}; use HxW or HxWx3")
        if not (np.isfinite(self._radiance).all() and self._radiance.min() >= 0):
            raise ValueError("radiance must be finite and not negative")
        self.response = response_or_srgb(response)
        self.limits = checked_limits(limits)
        self._noise = 0.0 if noise == 0 else positive(noise, "noise")
        self._random = np.random.default_rng(seed)
        self._auto_time = self._clamp(self._find_auto_time())
        self._pending = deque([self._auto_time] * integer("lag", lag))

    def meter(self) -> Shot:
        self._pending = deque([self._auto_time] * len(self._pending))
        return self._expose(self._auto_time)

    def capture(self, exposure_time: float) -> Shot:
        self._pending.append(self._clamp(positive(exposure_time, "exposure_time")))
        return self._expose(self._pending.popleft())

    def _clamp(self, seconds: float) -> float:
        return min(max(seconds, self.limits[0]), self.limits[1])

    def _find_auto_time(self) -> float:
        step = math.ceil(max(self._radiance.shape[:2]) / METERED_SIDE)
        sample = self._radiance[::step, ::step].astype(np.float64)
        times = 2.0 ** np.arange(-10, 14, 1 / 3) / (sample.mean() or 1)
        errors = [abs(self.response.to_level(sample * t).mean() - METERED_LEVEL) for t in times]
        return float(times[np.argmin(errors)])

    def _expose(self, seconds: float) -> Shot:
        exposure = self._radiance * np.float64(seconds)
        if self._noise:
            deviation = self._noise * np.sqrt(exposure + READ_NOISE**2)
            exposure += deviation * self._random.standard_normal(exposure.shape, np.float32)
        return Shot(np.rint(self.response.to_level(exposure)).astype(np.uint8), seconds)


class ReplayCamera:
    """A camera that answers each request with the nearest frame of a recorded sweep.

    It meters with the frame nearest to `metering_time`; by default, with the one that automatic
    exposure would pick.
    """

    def __init__(
        self,
        frames: Iterable[ArrayLike],
        times: Iterable[float],
        *,
        metering_time: float | None = None,
    ) -> None:
        self._frames = [np.asarray(frame) for frame in frames]
        planes = colour_planes(self._frames)
        self._times = one_per_frame(times, len(planes), "times")
        self.speeds: list[float] = sorted(self._times.tolist())
        self.limits: Limits = (self.speeds[0], self.speeds[-1])
        if metering_time is None:
            means = np.array([mean_level(frame) for frame in planes])
            metering_time = self._times[np.abs(means - METERED_LEVEL).argmin()]
        self._metering_time = positive(metering_time, "metering_time")

    def meter(self) -> Shot:
        return self.capture(self._metering_time)

    def capture(self, exposure_time: float) -> Shot:
        nearest = np.abs(np.log(self._times / positive(exposure_time, "exposure_time"))).argmin()
        return Shot(self._frames[nearest], float(self._times[nearest]))
