"""What the core says about itself."""

from hdrfuse._core import ffi, lib

__version__ = f"{lib.HDRFUSE_VERSION_MAJOR}.{lib.HDRFUSE_VERSION_MINOR}.{lib.HDRFUSE_VERSION_PATCH}"


def cpu_level() -> str:
    """The kernels in use: "portable", "avx2", "avx512" or "neon". HDRFUSE_CPU lowers it."""
    return str(ffi.string(lib.hdrfuse_cpu_level()).decode())


def fft_backend() -> str:
    """The transform that the core was built with: "builtin" or "pocketfft"."""
    return str(ffi.string(lib.hdrfuse_fft_backend()).decode())
