"""Exposure selection, camera responses, radiance maps and the capture loop."""

from .radiance import merge_radiance
from .response import CameraResponse

__all__ = ["CameraResponse", "merge_radiance"]
