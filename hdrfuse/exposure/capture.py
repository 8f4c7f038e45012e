"""The paper's capture loop: meter, select, capture three, fuse."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

import numpy as np

from .._images import Array, ChannelOrder
from .._native import integer
from ..fusion import fuse
from .response import CameraResponse
from .selection import FRAME_NAMES, Limits, Selection, checked_limits, select_exposures
from .speeds import are_same, nearest, stops_apart
from .sweep import as_uint16, positive

METERED_LEVEL = 100  # the mean that automatic exposure aims for
_MAX_LAG = 8


class CameraError(RuntimeError):
    """A camera is missing, busy or wrongly set. The message says what to do."""


class Shot(NamedTuple):
    """A frame, and the exposure time in seconds that the camera reports for it."""

    image: Array
    exposure_time: float


class Camera(Protocol):
    """What `capture_hdr` needs of a camera. ISO, aperture and white balance must stay fixed.

    One that has a shutter should also have `speeds`, the times in seconds that it offers. It is
    then asked once for each frame, for the nearest of them, and so must not lag.
    """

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


class Bracket(NamedTuple):
    """A `Capture` before it is fused."""

    metering: Shot
    selection: Selection
    shots: tuple[Shot, ...]
    notes: tuple[str, ...]


def capture_hdr(
    camera: Camera,
    *,
    response: CameraResponse | None = None,
    longest: float | None = None,
    max_lag: int = _MAX_LAG,
    **options: Any,  # noqa: ANN401
) -> Capture:
    """Meter the scene, choose three exposures, take them and fuse them.

    No frame is exposed for more than `longest` seconds. A camera may deliver up to `max_lag` frames
    before a new time takes effect; they are dropped. Other options go to `fuse`.

    >>> from hdrfuse import SimulatedCamera
    >>> radiance = np.tile(np.geomspace(1, 4000, 64), (48, 1))
    >>> capture_hdr(SimulatedCamera(radiance, lag=2)).image.shape
    (48, 64)
    """
    order = options.get("channel_order", "rgb")
    bracket = take_bracket(camera, response, longest, max_lag=max_lag, channel_order=order)
    # The labels are in the metering frame's coordinates, which alignment does not keep.
    if options.get("method") != "detail" and not options.get("align"):
        options.setdefault("labels", bracket.selection.labels)
    # Three copies of a lone frame suit every method, and fuse to that frame.
    frames = [shot.image for shot in bracket.shots] * (3 // len(bracket.shots))
    return Capture(fuse(frames, **options), *bracket)


def take_bracket(
    camera: Camera,
    response: CameraResponse | None,
    longest: float | None,
    *,
    max_lag: int = _MAX_LAG,
    channel_order: ChannelOrder = "rgb",
    on_shot: Callable[[str, Shot], None] = lambda name, shot: None,
) -> Bracket:
    """Meters, selects and shoots. `on_shot` gets each new frame of the bracket at once."""
    max_lag = integer("max_lag", max_lag)
    longest = None if longest is None else positive(longest, "longest")
    metering = _keep(camera.meter())
    limits, speeds = _on_offer(camera, longest)
    selection = select_exposures(
        *metering, response=response, limits=limits, channel_order=channel_order
    )
    taken: dict[float, Shot] = {}  # by the time that was asked for
    shots = [metering]
    notes = []
    for name in FRAME_NAMES if selection.needs_bracket else ("normal",):
        wanted = getattr(selection, name)
        if name in selection.clamped:
            notes.append(f"{name} is clamped to the {selection.clamped[name]} time, {wanted:.3g} s")
        wanted = nearest(speeds, wanted) if speeds else wanted
        if not (speeds and wanted in taken):
            earlier = [*taken, shots[-1].exposure_time]
            taken[wanted] = _wait_for(camera, wanted, earlier, 0 if speeds else max_lag)
            on_shot(name, taken[wanted])
        shots.append(taken[wanted])
        if not are_same(given := shots[-1].exposure_time, wanted):
            notes.append(f"{name}: asked for {wanted:.3g} s, but the camera gave {given:.3g} s")
    if _ignores_times(taken):
        notes.insert(
            0, "the frames are equally bright: the camera ignores the times, or its ISO is on auto"
        )
    return Bracket(metering, selection, tuple(shots[1:]), tuple(notes))


def mean_level(image: Array) -> float:
    """On the scale 0..255."""
    return float(as_uint16(image[::4, ::4]).mean() / 257)


def _on_offer(camera: Camera, longest: float | None) -> tuple[Limits, list[float]]:
    """The camera's limits and any speeds, up to `longest` or else its very shortest."""
    low, high = checked_limits(camera.limits)
    listed = getattr(camera, "speeds", None)
    speeds = [] if listed is None else [positive(one, "each of speeds") for one in listed]
    if longest is not None:
        high = min(high, max(longest, min(speeds, default=low)))
    return (low, high), [speed for speed in speeds if longest is None or speed <= high]


def _wait_for(camera: Camera, wanted: float, earlier: list[float], max_lag: int) -> Shot:
    """The first frame that answers the request or, failing that, the nearest one seen.

    A frame that lags has one of the `earlier` times, of which the last was in force. One that is
    new and nearer is the best that the camera offers, so asking again would gain nothing.
    """

    def miss(shot: Shot) -> float:
        return stops_apart(shot.exposure_time, wanted)

    best = _keep(camera.capture(wanted))
    for _ in range(max_lag):
        is_new = not any(are_same(best.exposure_time, time) for time in earlier)
        is_answer = is_new and miss(best) < stops_apart(earlier[-1], wanted)
        if is_answer or are_same(best.exposure_time, wanted):
            break
        best = min(best, _keep(camera.capture(wanted)), key=miss)
    return best


def _ignores_times(taken: dict[float, Shot]) -> bool:
    """Goes by the pixels, as a camera may report a time and make up for it with its gain."""
    shortest, longest = min(taken), max(taken)
    dark, bright = (mean_level(taken[time].image) for time in (shortest, longest))
    return longest >= 2 * shortest and 1 < dark < 250 and bright < 1.02 * dark


def _keep(shot: Shot) -> Shot:
    """A checked copy, since a driver may fill the same buffer again."""
    image, exposure_time = shot
    return Shot(np.array(image), positive(exposure_time, "the camera's exposure_time"))
