"""Choose the exposures of a bracket and fuse its frames into one well-exposed picture."""

from __future__ import annotations

from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING

# Started from a checkout, Python finds this folder first, and only the installed copy has the core.
if find_spec("hdrfuse._core") is None:
    __path__ = import_module("pkgutil").extend_path(__path__, __name__)

from hdrfuse._native import ffi, lib
from hdrfuse.alignment import Alignment, align, reference_frame
from hdrfuse.fusion import Fuser, fuse, fuse_yuv
from hdrfuse.stages import cluster_maps, guided_filter, solve_luminance

if TYPE_CHECKING:
    from hdrfuse import metrics
    from hdrfuse.exposure import (
        Camera,
        CameraResponse,
        Capture,
        ReplayCamera,
        Selection,
        Shot,
        SimulatedCamera,
        capture_hdr,
        merge_radiance,
        select_exposures,
    )
    from hdrfuse.files import fuse_files

__version__ = f"{lib.HDRFUSE_VERSION_MAJOR}.{lib.HDRFUSE_VERSION_MINOR}.{lib.HDRFUSE_VERSION_PATCH}"
__all__ = [
    "Alignment",
    "Camera",
    "CameraResponse",
    "Capture",
    "Fuser",
    "ReplayCamera",
    "Selection",
    "Shot",
    "SimulatedCamera",
    "align",
    "capture_hdr",
    "cluster_maps",
    "cpu_level",
    "fft_backend",
    "fuse",
    "fuse_files",
    "fuse_yuv",
    "guided_filter",
    "merge_radiance",
    "metrics",
    "reference_frame",
    "select_exposures",
    "solve_luminance",
]


def cpu_level() -> str:
    """The kernels in use: "portable", "avx2", "avx512" or "neon". HDRFUSE_CPU lowers it."""
    return str(ffi.string(lib.hdrfuse_cpu_level()).decode())


def fft_backend() -> str:
    """The transform that the core was built with: "builtin" or "pocketfft"."""
    return str(ffi.string(lib.hdrfuse_fft_backend()).decode())


if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        """Loads the rest of the interface on first use, so that importing stays quick."""
        if name == "metrics":
            return import_module("hdrfuse.metrics")
        if name in __all__:
            package = "hdrfuse.files" if name == "fuse_files" else "hdrfuse.exposure"
            return getattr(import_module(package), name)
        raise AttributeError(f"module 'hdrfuse' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted(__all__)
