"""Exposure selection, camera responses, radiance maps and the capture loop."""

from .cameras import ReplayCamera, SimulatedCamera
from .capture import Camera, CameraError, Capture, Shot, capture_hdr
from .gain_map import HdrPicture, fuse_hdr
from .radiance import merge_radiance
from .raspberry_pi import Picamera2Camera
from .response import CameraResponse
from .selection import Selection, select_exposures
from .tethered import GPhoto2Camera

__all__ = [
    "Camera",
    "CameraError",
    "CameraResponse",
    "Capture",
    "GPhoto2Camera",
    "HdrPicture",
    "Picamera2Camera",
    "ReplayCamera",
    "Selection",
    "Shot",
    "SimulatedCamera",
    "capture_hdr",
    "fuse_hdr",
    "merge_radiance",
    "select_exposures",
]
