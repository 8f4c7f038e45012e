"""A Raspberry Pi's camera, through picamera2."""

import math
from collections import deque
from contextlib import closing
from itertools import count
from typing import Any

from ..exposure.capture import CameraError, Shot
from ..exposure.selection import Limits
from ..exposure.sweep import positive

_MICROSECONDS = 1e6
_BUFFERS = 2  # with one, every other frame is skipped
_STEADY_FRAMES = _BUFFERS + 5  # longer than a change takes to show
_STEADY_RATIO = 1.02
_MAX_METERING_FRAMES = 40  # Under flickering light, automatic exposure never settles.
_AUTOMATIC_EXPOSURE = {"AeEnable": True, "ExposureTime": 0, "AnalogueGain": 0}


class Picamera2Camera:
    """A `Camera` for a Raspberry Pi's camera module. Use it in a `with` block, or `close` it.

    `size` is the frames' width and height, by default the sensor's. Each metering fixes the gain
    anew. The first also fixes the white balance, so that a sequence keeps its colours.
    """

    def __init__(self, index: int = 0, *, size: tuple[int, int] | None = None) -> None:
        self._device = _open(index)
        self._gain: float | None = None
        self._white_balance: dict[str, Any] = {}
        self._controls: dict[str, Any] = {}
        try:
            stream = {"format": "BGR888", **({"size": size} if size else {})}  # R, G, B in memory
            config = self._device.create_still_configuration(main=stream, buffer_count=_BUFFERS)
            self._device.configure(config)
            self._ranges = self._device.camera_controls  # They depend on the configuration.
            if not {"ExposureTime", "AnalogueGain"} <= self._ranges.keys():
                raise CameraError("this camera does not let its exposure time and gain be set")
            shortest, longest, _ = self._ranges["ExposureTime"]
            self.limits: Limits = (shortest / _MICROSECONDS, longest / _MICROSECONDS or math.inf)
            self._device.start()
        except BaseException:
            self._device.close()
            raise

    def __enter__(self) -> "Picamera2Camera":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Returns the camera to automatic exposure and white balance, and releases it."""
        if self._device is None:
            return
        device, self._device = self._device, None
        with closing(device):
            if self._controls:
                colour = {"AwbEnable": True} if self._white_balance else {}
                device.set_controls(_AUTOMATIC_EXPOSURE | colour)
            device.stop()

    def meter(self) -> Shot:
        if self._controls:
            self._apply(_AUTOMATIC_EXPOSURE | self._white_balance)
        recent: deque[float] = deque(maxlen=_STEADY_FRAMES)
        for number in count(1):
            with self._device.captured_request() as request:
                metadata = request.get_metadata()
                recent.append(_exposure(metadata))
                is_steady = number >= _STEADY_FRAMES and max(recent) <= _STEADY_RATIO * min(recent)
                if is_steady or number == _MAX_METERING_FRAMES:
                    pixels = request.make_array("main")
                    break
        self._gain = min(_gain(metadata), self._ranges["AnalogueGain"][1])
        if "ColourGains" in metadata:  # A monochrome sensor has none.
            self._white_balance = {"ColourGains": metadata["ColourGains"]}
        return Shot(pixels, _exposure(metadata) / self._gain)

    def capture(self, exposure_time: float) -> Shot:
        seconds = min(max(positive(exposure_time, "exposure_time"), self.limits[0]), self.limits[1])
        if self._gain is None:
            self.meter()
        assert self._gain is not None
        controls: dict[str, Any] = {
            "ExposureTime": round(seconds * _MICROSECONDS),
            "AnalogueGain": self._gain,
        }
        if durations := self._ranges.get("FrameDurationLimits"):  # The duration caps the exposure.
            controls["FrameDurationLimits"] = tuple(durations[:2])
        self._apply(controls | self._white_balance)
        with self._device.captured_request() as request:
            return Shot(request.make_array("main"), _exposure(request.get_metadata()) / self._gain)

    def _apply(self, controls: dict[str, Any]) -> None:
        """A running camera takes five or six frames to change; a stopped one starts as asked."""
        if controls != self._controls:
            self._controls = controls
            self._device.stop()
            self._device.set_controls(controls)
            self._device.start()


def _open(index: int) -> Any:  # noqa: ANN401
    try:
        from picamera2 import Picamera2
    except ImportError as error:
        raise ImportError(
            f"picamera2 cannot be loaded ({error}); install python3-picamera2 with apt, and make "
            "the virtual environment with --system-site-packages"
        ) from error
    try:
        return Picamera2(index)
    except (IndexError, RuntimeError) as error:
        causes = f"{error} {error.__context__}".lower()
        if isinstance(error, IndexError) or "not found" in causes:
            raise CameraError("no camera was found; check its cable") from error
        raise CameraError(
            f"the camera is busy; close any program that uses it ({error})"
        ) from error


def _gain(metadata: dict[str, Any]) -> float:
    return float(metadata.get("AnalogueGain", 1) * metadata.get("DigitalGain", 1))


def _exposure(metadata: dict[str, Any]) -> float:
    """The seconds that would give this frame with no gain."""
    if "ExposureTime" not in metadata:
        raise CameraError("this camera does not report its exposure time")
    return float(metadata["ExposureTime"] / _MICROSECONDS * _gain(metadata))
