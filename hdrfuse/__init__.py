"""Choose the exposures of a bracket and fuse its frames into one well-exposed picture."""

from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING

# Started from a checkout, Python finds this folder first, and only the installed copy has the core.
if find_spec("hdrfuse._core") is None:
    __path__ = import_module("pkgutil").extend_path(__path__, __name__)

from hdrfuse._build import __version__, cpu_level, fft_backend

if TYPE_CHECKING:
    from hdrfuse import metrics
    from hdrfuse.alignment import Alignment, align, reference_frame
    from hdrfuse.exposure import (
        Camera,
        CameraResponse,
        Capture,
        HdrPicture,
        ReplayCamera,
        Selection,
        Shot,
        SimulatedCamera,
        capture_hdr,
        fuse_hdr,
        merge_radiance,
        select_exposures,
    )
    from hdrfuse.files import fuse_files
    from hdrfuse.fusion import Fuser, fuse, fuse_yuv
    from hdrfuse.stages import cluster_maps, guided_filter, solve_luminance
else:

    def __getattr__(name: str) -> object:
        """Loads each part on first use, so that a program pays only for what it calls."""
        if name in ("metrics", "files"):
            return import_module(f"hdrfuse.{name}")
        if name in __all__:
            for part in ("fusion", "alignment", "stages", "exposure", "files"):
                if found := getattr(import_module(f"hdrfuse.{part}"), name, None):
                    return globals().setdefault(name, found)
        raise AttributeError(f"module 'hdrfuse' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__


__all__ = [
    "Alignment",
    "Camera",
    "CameraResponse",
    "Capture",
    "Fuser",
    "HdrPicture",
    "ReplayCamera",
    "Selection",
    "Shot",
    "SimulatedCamera",
    "__version__",
    "align",
    "capture_hdr",
    "cluster_maps",
    "cpu_level",
    "fft_backend",
    "fuse",
    "fuse_files",
    "fuse_hdr",
    "fuse_yuv",
    "guided_filter",
    "merge_radiance",
    "metrics",
    "reference_frame",
    "select_exposures",
    "solve_luminance",
]
