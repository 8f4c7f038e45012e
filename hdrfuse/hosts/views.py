"""Fusing one view of a panorama, which Hugin hands over on the canvas of the whole."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

import hdrfuse

from ..files.picture import Pixels
from ..files.pixels import has_alpha

_WHOLE = 0.9  # Layers whose bounds take this share of the canvas are the whole picture.


def fuse_view(frames: list[Pixels], **options: Any) -> Pixels:  # noqa: ANN401
    """As `hdrfuse.fuse`, unless the frames cover only a part of their canvas.

    Then only that part is fused, and with `balance=1`. That makes each area's tone depend on little
    but itself, so that neighbouring views agree where they overlap.
    """
    height, width, channels = frames[0].shape
    if not has_alpha(frames[0]) or options["wrap"] == "both":
        return hdrfuse.fuse(frames, **options)
    covered: NDArray[np.bool_] = np.zeros((height, width), bool)
    for frame in frames:
        np.logical_or(covered, frame[..., -1], out=covered)
    if not covered.any():
        return hdrfuse.fuse(frames, **options)
    top, bottom = _span(covered.max(axis=1), wraps=False)
    left, right = _span(covered.max(axis=0), wraps=options["wrap"] == "horizontal")
    if (bottom - top) * (right - left) >= _WHOLE * height * width:
        return hdrfuse.fuse(frames, **options)

    if right - left < width:
        options["wrap"] = "none"
    beyond = max(right - width, 0)  # columns that lie across the wrap
    parts = [frame[top:bottom, left:right] for frame in frames]
    if beyond:
        parts = [np.hstack([p, f[top:bottom, :beyond]]) for p, f in zip(parts, frames, strict=True)]
    fused = hdrfuse.fuse(parts, balance=1, **options)
    canvas = np.zeros((height, width, channels), fused.dtype)
    canvas[top:bottom, left:right] = fused[:, : width - left]
    canvas[top:bottom, :beyond] = fused[:, width - left :]
    return canvas


def _span(covered: NDArray[Any], *, wraps: bool) -> tuple[int, int]:
    """The start and end of the shortest run that holds every True. If it wraps, it ends beyond."""
    places = np.flatnonzero(covered)
    steps = np.diff(places, prepend=places[-1] - len(covered))
    after_gap = int(steps.argmax()) if wraps else 0
    return int(places[after_gap]), int(places[after_gap - 1]) + 1 + len(covered) * (after_gap > 0)
