"""Gain maps and radiance, with what a bracket's files tell of their response and exposures."""

from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from ..exposure import CameraResponse, fuse_hdr, merge_radiance
from .errors import FileError
from .frames import Frames
from .metadata.exif import CameraSettings
from .picture import Picture, Pixels
from .profiles import hdr_codes, light_of_levels
from .thumbnail import GAMMA, brightening, thumbnail

# A step between two frames may differ from its tags by this many stops, and by this share of
# itself: a camera's own curve is steeper than the sRGB that its pictures claim.
_SLACK, _SLACK_SHARE = 0.3, 0.4
_CLEAR = (0.1, 0.9)  # Outside these levels, flare and clipping hide a step.
_LEAST_CLEAR = 0.05  # of the picture


def with_gain_map(frames: Frames, output: Path, options: dict[str, Any]) -> Picture:
    """The tags' times are not used: those found from the pictures leave no step between frames."""
    profile = frames.metadata[0].icc
    if hdr_codes(profile):
        raise FileError(f"{output}: the frames are HDR already, and cannot take a gain map")
    image, gain_map = fuse_hdr(frames.pixels, **{"response": _response_of(profile), **options})
    return Picture(image, gain_map=gain_map)


def merged(frames: Frames, output: Path, options: dict[str, Any]) -> Picture:
    """Radiance in which 1 is the reference frame's white."""
    response = options.get("response") or _response_of(frames.metadata[0].icc)
    times, doubt = options.get("times"), None
    if times is None:
        shots = [metadata.exif.shot() for metadata in frames.metadata]
        times, doubt = _tagged_times(shots, frames.pixels, response)
    if times is not None:
        times = np.divide(times, times[options["reference"]])
    options = options | {"times": times, "response": response}
    radiance = merge_radiance(frames.pixels, **options)
    radiance *= np.float32(1 / response.to_exposure(255))
    warnings = [f"{output}: {doubt}, so they are estimated from the pictures"] if doubt else []
    return Picture(radiance, warnings=tuple(warnings))


def _response_of(profile: bytes | None) -> CameraResponse:
    light = light_of_levels(profile)
    return CameraResponse.srgb() if light is None else CameraResponse(np.log(light))


def _tagged_times(
    shots: Sequence[CameraSettings], frames: Sequence[Pixels], response: CameraResponse
) -> tuple[list[float] | None, str | None]:
    """The frames' exposures by their tags, in any one unit; or None, and why not."""
    times = np.array([shot.exposure_time or np.nan for shot in shots])
    if np.isnan(times).any():
        return None, "some exposure times are not in the EXIF"
    if all(shot.iso for shot in shots):
        times *= np.array([shot.iso for shot in shots])
    if all(shot.aperture for shot in shots):
        times /= np.array([shot.aperture for shot in shots]) ** 2
    white = response.to_exposure(255)
    cells = [(response.to_exposure(255 * thumbnail(one)) / white) ** (1 / GAMMA) for one in frames]
    for a, b in pairwise(sorted(range(len(frames)), key=lambda index: cells[index].sum())):
        if np.mean((cells[a] > _CLEAR[0]) & (cells[b] < _CLEAR[1])) < _LEAST_CLEAR:
            continue
        tagged, seen = np.log2(times[b] / times[a]), brightening(cells[a], cells[b])
        if seen is not None and abs(seen - tagged) > _SLACK + _SLACK_SHARE * max(seen, tagged):
            return None, "the exposures in the EXIF seem wrong"
    return times.tolist(), None
