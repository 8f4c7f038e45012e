"""Choose the exposures of a bracket and fuse its frames into one well-exposed picture."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING

from hdrfuse._native import ffi, lib
from hdrfuse.alignment import Alignment, align, reference_frame
from hdrfuse.fusion import Fuser, fuse, fuse_yuv
from hdrfuse.stages import cluster_maps, guided_filter, solve_luminance

if TYPE_CHECKING:
    from hdrfuse import metrics
    from hdrfuse.files import fuse_files

__version__ = f"{lib.HDRFUSE_VERSION_MAJOR}.{lib.HDRFUSE_VERSION_MINOR}.{lib.HDRFUSE_VERSION_PATCH}"
__all__ = [
    "Alignment",
    "Fuser",
    "align",
    "cluster_maps",
    "cpu_level",
    "fft_backend",
    "fuse",
    "fuse_files",
    "fuse_yuv",
    "guided_filter",
    "metrics",
    "reference_frame",
    "solve_luminance",
]

# These are loaded on first use, so that importing the package stays quick.
_LAZY = {"fuse_files": "hdrfuse.files"}


def cpu_level() -> str:
    """The kernels in use: "portable", "avx2", "avx512" or "neon". HDRFUSE_CPU lowers it."""
    return str(ffi.string(lib.hdrfuse_cpu_level()).decode())


def fft_backend() -> str:
    """The transform that the core was built with: "builtin" or "pocketfft"."""
    return str(ffi.string(lib.hdrfuse_fft_backend()).decode())


if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name == "metrics":
            return import_module("hdrfuse.metrics")
        if name in _LAZY:
            return getattr(import_module(_LAZY[name]), name)
        raise AttributeError(f"module 'hdrfuse' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted(__all__)
