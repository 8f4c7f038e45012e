"""Choosing a bracket's exposure times from one metering frame."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._images import ChannelOrder, as_array, interleaved
from .._native import call, ffi, lib, real
from .labels import LazyLabels
from .response import CameraResponse, response_or_srgb

Limits = tuple[float, float]

FRAME_NAMES = ("under", "normal", "over")


@dataclass(frozen=True)
class Selection:
    """Three exposure times in seconds, and the clusters that they serve.

    `means` and `shares` go by label: dark (served by `over`), normal, bright (served by `under`).
    """

    under: float
    normal: float
    over: float
    clamped: dict[str, str]  # such as {"under": "shortest"}; empty if the limits held nothing back
    needs_bracket: bool  # False if the normal exposure alone holds the scene
    thresholds: tuple[int, int]  # the first normal level and the first bright one
    means: tuple[float, ...]  # in levels; 0 for an empty cluster
    shares: tuple[float, ...]  # of all pixels
    _labels: LazyLabels = field(repr=False, compare=False)

    @property
    def labels(self) -> NDArray[np.uint8]:
        """Each pixel's cluster, 0 to 2, as `fuse(labels=...)` takes them; worked out on first use.

        They describe the metering frame even if its buffer has been filled again since. For a
        frame of over a megapixel they then come from a sample, and are blocky.
        """
        return self._labels.get()


def select_exposures(
    image: ArrayLike,
    exposure_time: float,
    *,
    response: CameraResponse | None = None,
    limits: Limits | None = None,
    channel_order: ChannelOrder = "rgb",
) -> Selection:
    """Choose the times that bring the bright, normal and dark parts of a scene to mid-grey.

    `image` is a metering frame, taken at `exposure_time` seconds, in any form that `fuse` takes.
    `response` defaults to sRGB. `limits` are the camera's shortest and longest times.

    >>> chosen = select_exposures(np.uint8([[16, 64, 160]]), 1, response=CameraResponse.gamma(1))
    >>> [round(time, 3) for time in (chosen.under, chosen.normal, chosen.over)]
    [0.8, 2.0, 8.0]

    Pourreza-Shahri and Kehtarnavaz, Signal, Image and Video Processing 11 (2017), section 2.
    """
    pixels = as_array("image", image)
    curve = ffi.new("hdrfuse_response *", [response_or_srgb(response).log_exposure.tolist()])
    images, chosen = interleaved([pixels], channel_order), ffi.new("hdrfuse_selection *")
    seconds = real("exposure_time", exposure_time)
    call(lib.hdrfuse_select_exposures, images.c, seconds, curve, *checked_limits(limits), chosen)

    sides = zip(FRAME_NAMES, chosen.clamped, strict=True)
    thresholds = (chosen.clusters.normal_from, chosen.clusters.bright_from)
    return Selection(
        under=chosen.under,
        normal=chosen.normal,
        over=chosen.over,
        clamped={name: "shortest" if side < 0 else "longest" for name, side in sides if side},
        needs_bracket=bool(chosen.needs_bracket),
        thresholds=thresholds,
        means=tuple(chosen.clusters.mean),
        shares=tuple(chosen.clusters.share),
        _labels=LazyLabels(pixels, thresholds, channel_order),
    )


def checked_limits(limits: Limits | None) -> Limits:
    if limits is None:
        return 0, math.inf
    times = (
        [real("each of limits", time) for time in limits] if isinstance(limits, Iterable) else []
    )
    if len(times) != 2 or not (0 <= times[0] <= times[1] and times[1] > 0 and times[0] < math.inf):
        raise ValueError(f"limits must be (shortest, longest) in seconds, not {limits!r}")
    return times[0], times[1]
