"""Working memory beyond the frames and the result, read from Linux's account of a fresh process."""

import ctypes
import multiprocessing
import re
from collections.abc import Callable
from pathlib import Path

import numpy as np

from bench.peers import Picture
from bench.workloads import fusion, merge_mertens, yuv420

Bracket = Callable[[], list[Picture]]


def bytes_per_pixel(bracket: Bracket, work: str) -> float:
    """`work` is as for `workloads.fusion`, or "OpenCV"."""
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply(_measure, (bracket, work))


def _status(field: str) -> int:
    return 1024 * int(re.findall(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())[0])


def _measure(bracket: Bracket, work: str) -> float:
    frames = bracket()
    out = yuv420(frames[0]) if work.endswith("YUV") else np.ones_like(frames[0])
    fuse = None if work == "OpenCV" else fusion(work, frames)
    ctypes.CDLL(None).malloc_trim(0)  # or memory freed by the decoder would be reused unseen
    Path("/proc/self/clear_refs").write_text("5")  # forgets the peak so far
    before = _status("VmRSS")
    if fuse:
        fuse(out=out)
    else:
        before += merge_mertens(frames).nbytes
    return (_status("VmHWM") - before) / frames[0][..., 0].size
