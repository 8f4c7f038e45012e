"""Adapters for real cameras. Each is a `hdrfuse.Camera`."""

from ..exposure import CameraError
from .raspberry_pi import Picamera2Camera
from .tethered import GPhoto2Camera

__all__ = ["CameraError", "GPhoto2Camera", "Picamera2Camera"]
