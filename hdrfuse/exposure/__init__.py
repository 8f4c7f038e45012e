"""Exposure selection, camera responses, radiance maps and the capture loop."""

from .cameras import ReplayCamera, SimulatedCamera
from .capture import Camera, CameraError, Capture, Shot, capture_hdr
from .gain_map import HdrPicture, fuse_hdr
from .radiance import merge_radiance
from .response import CameraResponse
from .selection import Selection, select_exposures

__all__ = [
    "Camera",
    "CameraError",
    "CameraResponse",
    "Capture",
    "HdrPicture",
    "ReplayCamera",
    "Selection",
    "Shot",
    "SimulatedCamera",
    "capture_hdr",
    "fuse_hdr",
    "merge_radiance",
    "select_exposures",
]
