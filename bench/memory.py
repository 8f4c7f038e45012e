"""Working memory beyond the frames and the result, read from Linux's account of a fresh process."""

import ctypes
import multiprocessing
import re
from collections.abc import Callable
from pathlib import Path

import numpy as np

import hdrfuse
from bench.peers import Picture
from bench.workloads import merge_mertens

Bracket = Callable[[], list[Picture]]


def bytes_per_pixel(bracket: Bracket, method: str) -> float:
    """`method` is one of hdrfuse's, or "mertens"."""
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply(_measure, (bracket, method))


def _status(field: str) -> int:
    return 1024 * int(re.findall(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())[0])


def _measure(bracket: Bracket, method: str) -> float:
    frames = bracket()
    out = np.ones_like(frames[0])
    ctypes.CDLL(None).malloc_trim(0)  # or memory freed by the decoder would be reused unseen
    Path("/proc/self/clear_refs").write_text("5")  # forgets the peak so far
    before = _status("VmRSS")
    if method == "mertens":
        before += merge_mertens(frames).nbytes
    else:
        hdrfuse.fuse(frames, method=method, out=out)
    return (_status("VmHWM") - before) / out[..., 0].size
