"""Exposure selection, camera responses, radiance maps and the capture loop."""

from .cameras import ReplayCamera, SimulatedCamera
from .capture import Camera, Capture, Shot, capture_hdr
from .radiance import merge_radiance
from .response import CameraResponse
from .selection import Selection, select_exposures

__all__ = [
    "Camera",
    "CameraResponse",
    "Capture",
    "ReplayCamera",
    "Selection",
    "Shot",
    "SimulatedCamera",
    "capture_hdr",
    "merge_radiance",
    "select_exposures",
]
