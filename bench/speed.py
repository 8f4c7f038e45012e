"""Speed and memory as ratios to peers measured in the same run. Run nothing else meanwhile."""

import os
import platform
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from unittest import mock

import cv2
from matplotlib.figure import Figure

import hdrfuse
from bench import files, floor, memory, peers, workloads
from bench.peers import Picture
from bench.workloads import SIDES, full_size, medians, merge_mertens, square
from tests import photos

OUT = Path(__file__).parent / "out"
METHODS = ("paper", "detail")
CPUS = sorted(os.sched_getaffinity(0))
PRIME_SIDE = 2039


def table(heading: list[str], rows: Iterator[list[str]]) -> None:
    print()
    for row in (heading, ["---"] * len(heading), *rows):
        print("|", " | ".join(row), "|", flush=True)


@contextmanager
def one_thread() -> Iterator[None]:
    cv2.setNumThreads(1)
    os.sched_setaffinity(0, CPUS[:1])
    yield
    os.sched_setaffinity(0, CPUS)
    cv2.setNumThreads(len(CPUS))


def race(frames: list[Picture], **options: object) -> tuple[float, float]:
    peer, ours = medians(partial(merge_mertens, frames), partial(hdrfuse.fuse, frames, **options))
    return peer, ours


def against_opencv() -> Iterator[list[str]]:
    cases = {f"12 MP, {method}": (full_size(), {"method": method}) for method in METHODS}
    cases |= {f"N = {side}": (square(side), {}) for side in SIDES}
    cases["N = 2048, exact"] = (square(2048), {"exact": True})
    times = {}
    for name, (frames, options) in cases.items():
        races = [race(frames, **options)]
        with mock.patch.dict(os.environ, HDRFUSE_CPU="avx2"):
            races.append(race(frames, **options))
        with one_thread():
            races.append(race(frames, **options))
        times[name] = races[0]
        milliseconds = [f"{seconds * 1000:.4g}" for seconds in races[0]]
        yield [name, *milliseconds, *(f"{peer / ours:.1f}x" for peer, ours in races)]
    plot([times[f"N = {side}"] for side in SIDES])


def plot(times: list[tuple[float, float]]) -> None:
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


def scaling() -> Iterator[list[str]]:
    frames = full_size()
    least, ours = medians(floor.toucher(frames, len(CPUS)), partial(hdrfuse.fuse, frames))
    yield [f"12 MP against touching every byte ({least * 1000:.1f} ms)", f"{ours / least:.2f}"]
    smooth, prime = medians(
        *(partial(hdrfuse.fuse, square(n), exact=True) for n in (2048, PRIME_SIDE))
    )
    yield [f"exact, N = {PRIME_SIDE} (a prime) against 2048", f"{prime / smooth:.2f}"]
    larger = [
        ("120 MP", workloads.ten_times_larger, 10, 1),
        ("9 frames", workloads.nine_frames, 1, 3),
    ]
    for name, bracket, pixels, count in larger:
        for method in METHODS:
            usual, more = medians(
                *(partial(hdrfuse.fuse, f, method=method) for f in (frames, bracket()))
            )
            held = memory.bytes_per_pixel(bracket, method) / memory.bytes_per_pixel(
                full_size, method
            )
            ratios = f"{more / usual / pixels / count:.2f}, {held / count:.2f}"
            yield [f"{name}, {method}: time and memory against linear growth", ratios]


def working_memory() -> Iterator[list[str]]:
    for method in (*METHODS, "mertens"):
        yield [method, f"{memory.bytes_per_pixel(full_size, method):.2f}"]


def whole_process() -> Iterator[list[str]]:
    costs = files.measure(photos.paths(workloads.SCENE))
    peer = costs["enfuse"]
    for name, cost in costs.items():
        speed, share = peer.seconds / cost.seconds, cost.peak_mib / peer.peak_mib
        yield [name, f"{cost.seconds:.2f}", f"{speed:.1f}x", f"{cost.peak_mib:.0f}", f"{share:.2f}"]


def main() -> None:
    OUT.mkdir(exist_ok=True)
    cv2.setNumThreads(len(CPUS))
    print(
        f"{platform.machine()}, {len(CPUS)} CPUs, {hdrfuse.cpu_level()}, OpenCV {cv2.__version__}"
    )
    heading = ["work", "OpenCV ms", "hdrfuse ms", "speed-up", "AVX2 only", "one thread each"]
    table(heading, against_opencv())
    table(["comparison", "ratio"], scaling())
    table(["three 12 MP frames", "working bytes a pixel"], working_memory())
    if peers.has_enfuse() and photos.DATA.is_dir():
        table(["JPEG to JPEG", "seconds", "speed-up", "peak MiB", "share"], whole_process())
    else:
        print("\nThe comparison with enfuse needs enfuse and the photographs.")


if __name__ == "__main__":
    main()
