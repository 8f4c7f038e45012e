"""Repeats a plain call of `fuse` on new frames, without checking its options again.

On the smallest frames, checking and describing the arguments would take a quarter of the time.
"""

from __future__ import annotations

from operator import is_, itemgetter
from typing import Any

import numpy as np

from hdrfuse._images import IMAGES, SAMPLES, Array, layout_of
from hdrfuse._native import call, ffi, lib
from hdrfuse._plan import SETTINGS, Plan, PlanCache, Settings

_MOST_SAMPLES = 1_000_000  # in all the frames, beyond which there is nothing to gain
_PLAIN = {"align": False, "crop": False} | dict.fromkeys(["labels", "dtype", "out", "progress"])
_OPTIONS = [*SETTINGS, "channel_order", *_PLAIN]
_options_of = itemgetter(*_OPTIONS)


class Repeater:
    """The last such call. It is replaced whole, so threads need no lock."""

    def __init__(self, plans: PlanCache) -> None:
        self._plans = plans
        self._last: tuple[Any, Plan, tuple[int, ...], np.dtype[Any], int] | None = None

    def remember(self, frames: Any, given: Settings, fused: Array) -> None:  # noqa: ANN401
        """Told of each call that went the long way, and succeeded."""
        if type(frames) not in (list, tuple) or fused.size * len(frames) > _MOST_SAMPLES:
            return
        if fused.dtype in SAMPLES and all(given[name] is value for name, value in _PLAIN.items()):
            plan, _ = self._plans.find(fused.shape[:2], len(frames), given)
            if not plan.warning and not given["balance"]:
                layout = layout_of(fused.shape, given["channel_order"])
                self._last = (_options_of(given), plan, fused.shape, fused.dtype, layout)

    def fuse(self, frames: Any, given: Settings) -> Array | None:  # noqa: ANN401
        """None unless the options are the very same objects, and the frames are as they were."""
        if self._last is None or type(frames) not in (list, tuple):
            return None
        options, plan, shape, dtype, layout = self._last
        if len(frames) != plan.count or not all(map(is_, _options_of(given), options)):
            return None
        fused = np.empty(shape, dtype)
        height, width, sample = shape[0], shape[1], SAMPLES[dtype]
        images = []
        arrays = (*frames, fused)  # alive whatever becomes of the caller's list
        for array in arrays:
            if type(array) is not np.ndarray or array.shape != shape or array.dtype is not dtype:
                return None
            try:
                start = ffi.from_buffer(array)
            except ValueError:  # It is not contiguous.
                return None
            images.append(lib.hdrfuse_interleaved(start, width, height, 0, layout, sample))
        described = ffi.new(IMAGES, images)
        call(lib.hdrfuse_fuse, plan.core, described, ffi.NULL, ffi.NULL, described + plan.count)
        return fused
