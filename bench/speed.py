"""Speed and memory as ratios to peers measured in the same run. Run nothing else meanwhile."""

import argparse
import os
import platform
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from unittest import mock

import cv2
import numpy as np
from matplotlib.figure import Figure

import hdrfuse
from bench import floor, memory, workloads
from bench.workloads import SIDES, full_size, fusion, medians, merge_mertens, square

OUT = Path(__file__).parent / "out"
METHODS = ("paper", "detail")
WORKS = (*METHODS, "hand-held", "hand-held YUV")
CPUS = sorted(os.sched_getaffinity(0))
PRIME_SIDE = 2039

Call = Callable[[], object]
Table = Iterator[list[str]]
"""The heading, and then the rows."""


@contextmanager
def one_thread() -> Iterator[None]:
    cv2.setNumThreads(1)
    os.sched_setaffinity(0, CPUS[:1])
    yield
    os.sched_setaffinity(0, CPUS)
    cv2.setNumThreads(len(CPUS))


def with_avx2_only(call: Call) -> Call:
    """Setting the variable takes some microseconds, so the call must be a long one."""
    return mock.patch.dict(os.environ, HDRFUSE_CPU="avx2")(lambda: call())


def milliseconds(seconds: float) -> str:
    return f"{seconds * 1000:.3g}" if seconds < 1 else f"{seconds * 1000:.0f}"


def against_peers() -> Table:
    frames = full_size()
    peers = {"OpenCV": partial(merge_mertens, frames)}
    if find_spec("halide"):
        from bench import halide_peer

        peers = {"Halide": halide_peer.mertens(frames), **peers}
    ours = {work: fusion(work, frames) for work in WORKS}
    held_back = {f"{work}, AVX2 only": with_avx2_only(call) for work, call in ours.items()}
    calls = peers | ours | held_back
    times = dict(zip(calls, medians(*calls.values()), strict=True))
    with one_thread():
        opencv_alone, *alone = medians(peers["OpenCV"], *ours.values(), rounds=3)
    on_one = {work: f"{opencv_alone / s:.1f}x" for work, s in zip(ours, alone, strict=True)}
    yield [
        "three 12 MP frames",
        "ms",
        *(f"against {p}" for p in peers),
        "the same, one thread each",
    ]
    for name, seconds in times.items():
        ratios = (f"{times[peer] / seconds:.1f}x" for peer in peers)
        yield [name, milliseconds(seconds), *ratios, on_one.get(name, "")]


def sizes() -> Table:
    yield [
        "three N x N frames",
        "OpenCV ms",
        "hdrfuse ms",
        "speed-up",
        "AVX2 only",
        "one thread each",
    ]
    times = []
    for side, options in [*((side, {}) for side in SIDES), (2048, {"exact": True})]:
        frames = square(side)
        calls = partial(merge_mertens, frames), partial(hdrfuse.fuse, frames, **options)
        races = [medians(*calls)]
        with mock.patch.dict(os.environ, HDRFUSE_CPU="avx2"):
            races.append(medians(*calls, rounds=3))
        with one_thread():
            races.append(medians(*calls, rounds=3))
        times.append(races[0])
        name = ", ".join([f"N = {side}", *options])
        yield [name, *map(milliseconds, races[0]), *(f"{peer / ours:.1f}x" for peer, ours in races)]
    plot(times[: len(SIDES)])


def plot(times: list[list[float]]) -> None:
    axes = Figure((6, 3.8), layout="constrained").subplots()
    for index, name in enumerate(["OpenCV MergeMertens", "hdrfuse.fuse"]):
        axes.loglog(SIDES, [1000 * pair[index] for pair in times], "o-", label=name)
    for side, (peer, ours) in zip(SIDES, times, strict=True):
        axes.annotate(f"{peer / ours:.0f}x", (side, 1000 * (peer * ours) ** 0.5), ha="center")
    axes.set_xticks(SIDES, map(str, SIDES))
    axes.minorticks_off()
    axes.set(xlabel="N, for three N x N frames", ylabel="milliseconds")
    axes.legend()
    axes.figure.savefig(OUT / "speed.png", dpi=110)


def video() -> Table:
    yield ["3840 x 2160, fused frames a second", *METHODS]
    frames = [cv2.resize(f, (3840, 2160), interpolation=cv2.INTER_AREA) for f in full_size()]
    for name, interleaved in (("NV12", True), ("I420", False)):
        *planes, out = (workloads.yuv420(frame, interleaved) for frame in (*frames, frames[0]))
        calls = (partial(hdrfuse.fuse_yuv, planes, method=method, out=out) for method in METHODS)
        yield [name, *(f"{1 / seconds:.0f}" for seconds in medians(*calls))]


def layouts() -> Table:
    yield ["CPU time against 8-bit RGB in rows", *METHODS]
    conversions = {
        "a quarter turn": lambda frame: np.rot90(np.rot90(frame, -1).copy()),
        "a half turn": lambda frame: frame[::-1, ::-1].copy()[::-1, ::-1],
        "Fortran order": np.asfortranarray,
        "RGBA": lambda frame: cv2.cvtColor(frame, cv2.COLOR_RGB2RGBA),
        "16 bits": lambda frame: frame * np.uint16(257),
    }
    for name, convert in conversions.items():
        both = full_size(), [convert(frame) for frame in full_size()]
        races = (
            medians(*(fusion(method, f) for f in both), rounds=3, clock=time.process_time)
            for method in METHODS
        )
        yield [name, *(f"{other / usual:.2f}" for usual, other in races)]


def scaling() -> Table:
    yield ["comparison", "time", "working memory"]
    frames = full_size()
    least, ours = medians(floor.toucher(frames, len(CPUS)), partial(hdrfuse.fuse, frames))
    yield [f"12 MP against touching every byte ({least * 1000:.1f} ms)", f"{ours / least:.2f}", ""]
    smooth, prime = medians(
        *(partial(hdrfuse.fuse, square(n), exact=True) for n in (2048, PRIME_SIDE))
    )
    yield [f"exact, N = {PRIME_SIDE} (a prime) against 2048", f"{prime / smooth:.2f}", ""]
    larger = [
        ("120 MP against ten times 12", workloads.ten_times_larger, 10, 1, (*METHODS, "hand-held")),
        ("9 frames against three times 3", workloads.nine_frames, 1, 3, METHODS),
    ]
    for name, bracket, pixels, count, works in larger:
        for work in works:
            usual, more = medians(*(fusion(work, f) for f in (frames, bracket())), rounds=7)
            held = memory.bytes_per_pixel(bracket, work) / memory.bytes_per_pixel(full_size, work)
            yield [f"{name}, {work}", f"{more / usual / pixels / count:.2f}", f"{held / count:.2f}"]
    for method in METHODS:  # A 12 MP result's memory is recycled, and a 120 MP one's is not.
        brackets = frames, workloads.ten_times_larger()
        usual, more = medians(*(partial(fusion(method, f), out=f[0].copy()) for f in brackets))
        yield [f"120 MP against ten times 12, with out, {method}", f"{more / usual / 10:.2f}", ""]


def working_memory() -> Table:
    yield ["three 12 MP frames", "working bytes a pixel"]
    for work in (*WORKS, "OpenCV"):
        yield [work, f"{memory.bytes_per_pixel(full_size, work):.2f}"]


TABLES = {
    "peers": against_peers,
    "sizes": sizes,
    "video": video,
    "layouts": layouts,
    "scaling": scaling,
    "memory": working_memory,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m bench.speed", description=__doc__)
    parser.add_argument("table", nargs="?", choices=TABLES, help="only this one")
    chosen = parser.parse_args().table
    OUT.mkdir(exist_ok=True)
    cv2.setNumThreads(len(CPUS))
    print(
        f"{platform.machine()}, {len(CPUS)} CPUs, {hdrfuse.cpu_level()}, OpenCV {cv2.__version__}"
    )
    for name in [chosen] if chosen else TABLES:
        heading, *rows = TABLES[name]()
        print()
        for row in (heading, ["---"] * len(heading), *rows):
            print("|", " | ".join(row), "|", flush=True)


if __name__ == "__main__":
    main()
