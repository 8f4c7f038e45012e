"""Threads, forks and long runs."""

import multiprocessing
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import hdrfuse
from tests.synthetic import bracket

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="uses fork or /proc")
BRACKETS = [bracket(700, 900, seed=seed) for seed in range(3)]


@pytest.mark.parametrize("shared", [False, True], ids=["fuse", "one Fuser"])
def test_concurrent_calls(method, shared):
    def fuse(frames):
        return hdrfuse.fuse(frames, method=method)

    expected = [fuse(frames) for frames in BRACKETS] * 8
    with ThreadPoolExecutor(6) as pool:
        results = pool.map(
            hdrfuse.Fuser((700, 900), method=method) if shared else fuse, BRACKETS * 8
        )
    assert all(map(np.array_equal, results, expected))


def test_a_fuser_takes_any_number_of_frames():
    fuser = hdrfuse.Fuser(BRACKETS[0][0].shape, contrast=0.2)
    for count in (3, 2, 1, 3):
        frames = BRACKETS[0][:count]
        assert np.array_equal(fuser.fuse(frames), hdrfuse.fuse(frames, contrast=0.2))


def test_python_runs_while_the_core_does():
    """Another thread sees the picture half written."""
    frames = [np.full((3000, 3000), level, np.uint8) for level in (50, 100, 150)]
    seen = False
    for _ in range(50):
        out = np.zeros_like(frames[0])
        worker = threading.Thread(
            target=hdrfuse.fuse, args=[frames], kwargs={"out": out, "threads": 1}
        )
        worker.start()
        while worker.is_alive():
            seen |= bool(out[0, 0] and not out[-1, -1])
        if seen:
            break
    assert seen


@on_linux
def test_fork_after_use():
    expected = hdrfuse.fuse(BRACKETS[0], threads=4)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        forked = pool.apply_async(hdrfuse.fuse, [BRACKETS[0]], {"threads": 4}).get(timeout=120)
    assert np.array_equal(forked, expected)


@on_linux
def test_memory_stays_flat_over_ten_thousand_calls():
    brackets = [bracket(40, width) for width in range(40, 47)]  # more sizes than plans are kept

    def resident_pages_after(calls):
        for call in range(calls):
            method = "paper" if call % 2 else "detail"
            hdrfuse.fuse(brackets[call // 5 % 7], method=method, deghost=call % 50 == 0)
        return int(Path("/proc/self/statm").read_text().split()[1])

    settled = resident_pages_after(1000)
    assert resident_pages_after(10_000) - settled < 250
