"""The curve that links the light reaching the sensor to the level in the picture."""

import json
import os
from collections.abc import Iterable
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from .calibration import LEVELS, MID_GREY, Floats, recover_log_exposure
from .sweep import colour_planes, equivalent_times, positive

FORMAT = "hdrfuse-response"
VERSION = 1
MAX_LOG_RANGE = 80  # keeps every exposure within float32

# Level 0 stands for the values that round to it, whose mean is a quarter of a level.
_ENCODED = LEVELS.clip(0.25) / 255


class CameraResponse:
    """A camera's characteristic function, one curve for all channels.

    Exposure is radiance times seconds, in units where 1 gives mid-grey (level 128).

    >>> response = CameraResponse.gamma(2.0)
    >>> float(response.to_exposure(64).round(3)), float(response.to_level(0.25).round(3))
    (0.25, 64.0)
    """

    def __init__(self, log_exposure: ArrayLike) -> None:
        """Take the natural logarithm of the exposure at each of 256 levels, up to a constant."""
        curve = _numbers(log_exposure, "log_exposure")
        if curve.shape != (256,):
            raise ValueError(f"log_exposure must hold 256 numbers, not shape {curve.shape}")
        if falls := np.flatnonzero(curve[1:] < curve[:-1]).tolist():
            raise ValueError(f"log_exposure must never fall, but does after level {falls[0]}")
        if not curve[0] < curve[-1] <= curve[0] + MAX_LOG_RANGE:
            raise ValueError(f"log_exposure must rise, by at most {MAX_LOG_RANGE} in all")
        self._log_exposure: Floats = curve - curve[MID_GREY]
        self._log_exposure.flags.writeable = False

    @classmethod
    def srgb(cls) -> "CameraResponse":
        """The sRGB transfer function (IEC 61966-2-1)."""
        power_part = ((_ENCODED + 0.055) / 1.055) ** 2.4
        return cls(np.log(np.where(_ENCODED <= 0.04045, _ENCODED / 12.92, power_part)))

    @classmethod
    def gamma(cls, g: float) -> "CameraResponse":
        """A power law: level = exposure ** (1 / g). A linear sensor has g = 1."""
        if positive(g, "gamma") > 10:
            raise ValueError(f"gamma must be at most 10, not {g}")
        return cls(float(g) * np.log(_ENCODED))

    @classmethod
    def from_tone_curve(cls, points: ArrayLike) -> "CameraResponse":
        """A device's tone curve: (linear input, output) points in 0..1, joined by straight lines.

        The points may be an Nx2 array, or one flat list as Android's TonemapCurve gives them.
        """
        values = _numbers(points, "points")
        if values.size < 4 or values.size % 2 or values.shape[1:] not in ((), (2,)):
            raise ValueError("points must be two or more (input, output) pairs")
        inputs, outputs = values.reshape(-1, 2).T
        if values.min() < 0 or values.max() > 1:
            raise ValueError("points must lie in 0..1")
        if (np.diff(inputs) <= 0).any() or (np.diff(outputs) < 0).any():
            raise ValueError("points must have rising inputs, and outputs that never fall")
        if outputs[-1] - outputs[0] < 2 / 255:
            raise ValueError("points describe a flat curve")
        # Staying inside the outputs' range picks the inner end of a flat toe or shoulder.
        reachable = _ENCODED.clip(outputs[0] + _ENCODED[0], outputs[-1] - 1e-9)
        return cls(np.log(np.interp(reachable, outputs, inputs)))

    @classmethod
    def calibrate(
        cls,
        frames: Iterable[ArrayLike],
        times: Iterable[float],
        *,
        isos: Iterable[float] | None = None,
        apertures: Iterable[float] | None = None,
    ) -> "CameraResponse":
        """Measure the response from two or more frames of one scene, in any order.

        `times` are in seconds. Give `isos` and `apertures` (f-numbers) if they differ by frame.
        """
        planes = colour_planes(frames)
        seconds = equivalent_times(len(planes), times, isos, apertures)
        return cls(recover_log_exposure(planes, seconds))

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> "CameraResponse":
        """Read a file written by `save`, in UTF-8, UTF-16 or UTF-32, with or without a BOM."""
        content = Path(path).read_bytes()
        try:
            return cls(_stored_curve(content))
        except (TypeError, ValueError, RecursionError) as error:
            raise ValueError(f"{path} is not a usable camera response: {error}") from None

    def to_json(self) -> str:
        """The text that `save` writes."""
        fields = {"format": FORMAT, "version": VERSION, "log_exposure": self.log_exposure.tolist()}
        return json.dumps(fields, indent=2) + "\n"

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the response as JSON, replacing any file at `path`."""
        Path(path).write_text(self.to_json(), encoding="utf-8")

    @property
    def log_exposure(self) -> Floats:
        """The natural logarithm of the exposure at each level; read-only, and 0 at level 128."""
        return self._log_exposure

    def to_exposure(self, levels: ArrayLike) -> Floats:
        """The exposures that give these levels, which span 0..255 and need not be whole."""
        return np.asarray(np.interp(np.asarray(levels), LEVELS, np.exp(self._log_exposure)))

    def to_level(self, exposures: ArrayLike) -> Floats:
        """The levels that these exposures give, clipped to 0..255 and not rounded."""
        return np.asarray(np.interp(np.asarray(exposures), np.exp(self._log_exposure), LEVELS))

    def __repr__(self) -> str:
        below, above = self._log_exposure[[16, 240]] / np.log(2)
        return f"<CameraResponse: level 16 at {below:+.2f} EV, level 240 at {above:+.2f} EV>"


def response_or_srgb(response: CameraResponse | None) -> CameraResponse:
    if response is None:
        return CameraResponse.srgb()
    if not isinstance(response, CameraResponse):
        raise TypeError(f"response must be a CameraResponse, not {type(response).__name__}")
    return response


def _numbers(values: ArrayLike, name: str) -> Floats:
    try:
        array = np.asarray(values)
    except ValueError:
        raise ValueError(f"{name} has rows of different lengths") from None
    if array.dtype.kind not in "iuf":
        raise TypeError(f"{name} must hold only numbers")
    if not np.isfinite(array).all():
        raise ValueError(f"{name} must be finite")
    return array.astype(np.float64)


def _stored_curve(content: bytes) -> ArrayLike:
    # The fields that matter are ASCII, so a note added in a legacy code page does no harm.
    text = content.decode(json.detect_encoding(content), errors="replace")
    try:
        fields = json.loads(text)
    except json.JSONDecodeError as error:
        raise ValueError(f"it is not valid JSON ({error})" if text else "it is empty") from None
    if not isinstance(fields, dict) or fields.get("format") != FORMAT:
        raise ValueError(f'its "format" is not "{FORMAT}"')
    if fields.get("version") != VERSION:
        raise ValueError(
            f'its "version" is {fields.get("version")!r}, and this hdrfuse reads version {VERSION}'
        )
    if "log_exposure" not in fields:
        raise ValueError('it has no "log_exposure"')
    curve: ArrayLike = fields["log_exposure"]
    return curve
