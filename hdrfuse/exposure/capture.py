"""The paper's capture loop: meter, select, capture three, fuse."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

import numpy as np

from .._images import Array
from .._native import integer
from ..fusion import fuse
from .response import CameraResponse
from .selection import FRAME_NAMES, Limits, Selection, select_exposures
from .sweep import positive

CLOSE_ENOUGH = 1 / 6  # EV: half of the usual third-stop step between shutter speeds


class Shot(NamedTuple):
    """A frame, and the exposure time in seconds that the camera reports for it."""

    image: Array
    exposure_time: float


class Camera(Protocol):
    """What `capture_hdr` needs of a camera. ISO, aperture and white balance must stay fixed."""

    @property
    def limits(self) -> Limits | None:
        """The shortest and longest exposure times in seconds, or None if they are unknown."""

    def meter(self) -> Shot:
        """Take a frame once automatic exposure has settled."""

    def capture(self, exposure_time: float) -> Shot:
        """Ask for this time and return the next frame, even if it still has an earlier one."""


@dataclass(frozen=True, eq=False)
class Capture:
    """A fused picture and how it was taken."""

    image: Array
    metering: Shot
    selection: Selection
    shots: tuple[Shot, ...]  # under, normal and over; normal alone if no bracket was needed
    notes: tuple[str, ...]  # a sentence for each time that was clamped or not delivered


def capture_hdr(
    camera: Camera,
    *,
    response: CameraResponse | None = None,
    max_lag: int = 8,
    **options: Any,  # noqa: ANN401
) -> Capture:
    """Meter the scene, choose three exposures, take them and fuse them.

    A camera may deliver up to `max_lag` frames before a new time takes effect; they are dropped.
    Other options go to `fuse`.

    >>> from hdrfuse import SimulatedCamera
    >>> radiance = np.tile(np.geomspace(1, 4000, 64), (48, 1))
    >>> capture_hdr(SimulatedCamera(radiance, lag=2)).image.shape
    (48, 64)
    """
    max_lag = integer("max_lag", max_lag)
    metering = _keep(camera.meter())
    selection = select_exposures(
        *metering,
        response=response,
        limits=camera.limits,
        channel_order=options.get("channel_order", "rgb"),
    )
    names = FRAME_NAMES if selection.needs_bracket else ("normal",)
    shots: list[Shot] = []
    notes = []
    for name in names:
        wanted = getattr(selection, name)
        if name in selection.clamped:
            notes.append(f"{name} is clamped to the {selection.clamped[name]} time, {wanted:.3g} s")
        shots.append(_wait_for(camera, wanted, max_lag))
        if _stops_off(shots[-1], wanted) > CLOSE_ENOUGH:
            given = shots[-1].exposure_time
            notes.append(f"{name}: asked for {wanted:.3g} s, but the camera gave {given:.3g} s")

    # The labels are in the metering frame's coordinates, which alignment does not keep.
    if options.get("method") != "detail" and not options.get("align"):
        options.setdefault("labels", selection.labels)
    # Three copies of a lone frame suit every method, and fuse to that frame.
    frames = [shot.image for shot in shots] * (3 // len(shots))
    return Capture(fuse(frames, **options), metering, selection, tuple(shots), tuple(notes))


def _wait_for(camera: Camera, wanted: float, max_lag: int) -> Shot:
    """The first frame that has the wanted time or, failing that, the nearest one seen."""
    best = _keep(camera.capture(wanted))
    for _ in range(max_lag):
        if _stops_off(best, wanted) <= CLOSE_ENOUGH:
            break
        best = min(best, _keep(camera.capture(wanted)), key=lambda shot: _stops_off(shot, wanted))
    return best


def _keep(shot: Shot) -> Shot:
    """A checked copy, since a driver may fill the same buffer again."""
    image, exposure_time = shot
    return Shot(np.array(image), positive(exposure_time, "the camera's exposure_time"))


def _stops_off(shot: Shot, wanted: float) -> float:
    return abs(math.log2(shot.exposure_time / wanted))
