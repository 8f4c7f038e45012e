"""Whole-process time and peak memory of `hdrfuse fuse`, each case beside a peer in the same run.

python -m bench.files [--case NAME]... [--rounds N] [JPEG...]

The TIFFs and DNGs are made from the JPEGs. The peer is enfuse; for DNG it is LibRaw's default
development of the frames, on a thread each, and nothing more.
"""

import json
import os
import subprocess
import sys
import tempfile
from argparse import ArgumentParser
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path

import numpy as np
from PIL import Image

from tests import photos
from tests.files.cards import write_dng

OUTPUT = Path(__file__).parent / "out" / "files.json"
_CASES = {  # what is read, and what is written
    "jpeg": ("jpg", "jpg"),
    "tiff": ("tif", "tif"),
    "png": ("jpg", "png"),
    "dng": ("dng", "tif"),
}
_BARE = ("--no-align", "--no-deghost")
_NEUTRAL = (0.5, 1.0, 0.7)  # a sensor's answer to white

# A child's peak memory starts from its parent's, so a small process must do the starting.
_LAUNCHER = """
import os, sys, time
start = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawnp(sys.argv[1], sys.argv[1:], os.environ), 0)
print(time.perf_counter() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss)
sys.exit(status != 0)
"""
_DEVELOP = """
import concurrent.futures, sys, rawpy
def develop(name):
    return rawpy.imread(name).postprocess(use_camera_wb=True, no_auto_bright=True, output_bps=16)
list(concurrent.futures.ThreadPoolExecutor().map(develop, sys.argv[1:]))
"""


@dataclass(frozen=True)
class Cost:
    seconds: float
    cpu_seconds: float
    peak_mib: float


def measure(commands: dict[str, list[str]], rounds: int) -> dict[str, Cost]:
    """The median of each command's costs. They run in turn, so that all meet the same load."""
    _run([*commands.values()][-1])  # Fills the file cache, and Python's cache of compiled modules.
    runs = [[_run(words) for words in commands.values()] for _ in range(rounds)]
    medians = np.median(runs, axis=0).tolist()
    return {name: Cost(*costs) for name, costs in zip(commands, medians, strict=True)}


def _run(command: list[str]) -> tuple[float, float, float]:
    launch = [sys.executable, "-S", "-c", _LAUNCHER, *command]
    # An installed package has its bytecode, so a checkout must be allowed to cache it too.
    environment = {**os.environ, "PYTHONDONTWRITEBYTECODE": ""}
    done = subprocess.run(launch, capture_output=True, text=True, env=environment)
    if done.returncode:
        raise RuntimeError(f"{command[0]} failed: {done.stderr}")
    seconds, cpu_seconds, peak = map(float, done.stdout.split()[-3:])
    return seconds, cpu_seconds, peak / (2**20 if sys.platform == "darwin" else 2**10)


def show(case: str, costs: dict[str, Cost]) -> None:
    """The first is the peer."""
    peer = next(iter(costs.values()))
    for name, cost in costs.items():
        print(
            f"{case:<17}{name:<26}{cost.seconds:6.2f} s {peer.seconds / cost.seconds:5.1f}x  "
            f"CPU {cost.cpu_seconds:5.2f} s {peer.cpu_seconds / cost.cpu_seconds:5.1f}x  "
            f"{cost.peak_mib:4.0f} MiB {cost.peak_mib / peer.peak_mib:4.2f}"
        )


def save(path: Path, report: dict[str, dict[str, Cost]]) -> None:
    path.parent.mkdir(exist_ok=True)
    path.write_text(json.dumps(report, indent=2, default=asdict))


def converted(jpeg: Path, path: Path) -> Path:
    """As an editor's LZW TIFF, or as a sensor's mosaic."""
    if path.suffix == ".dng":
        light = ((np.arange(256) / 255) ** 2.2).astype(np.float32)[photos.read(jpeg)]
        return write_dng(path, light * np.float32(_NEUTRAL), _NEUTRAL)
    Image.fromarray(photos.read(jpeg)).save(path, compression="tiff_lzw", tiffinfo={317: 2})
    return path


def _commands(case: str, jpegs: Sequence[Path], folder: Path) -> dict[str, list[str]]:
    source, target = _CASES[case]
    frames = [
        str(jpeg if source == "jpg" else converted(jpeg, folder / f"{index}.{source}"))
        for index, jpeg in enumerate(jpegs)
    ]
    files = [*frames, "-o", str(folder / f"fused.{target}")]
    ours = [sys.executable, "-m", "hdrfuse", "fuse", *files, "--overwrite"]
    if source == "dng":
        peer = {"LibRaw alone": [sys.executable, "-c", _DEVELOP, *frames]}
    else:
        peer = {"enfuse": ["enfuse", *files]}
    commands = {**peer, "hdrfuse, bare": [*ours, *_BARE], "hdrfuse, align and deghost": ours}
    return commands | ({"the same with --hdr": [*ours, "--hdr"]} if target == "jpg" else {})


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("jpegs", nargs="*", type=Path)
    parser.add_argument("--case", action="append", choices=_CASES)
    parser.add_argument("--rounds", type=int, default=3)
    args = parser.parse_args()
    jpegs, report = args.jpegs or photos.paths("fullres/nikon_d90"), {}
    for case in args.case or _CASES:
        with tempfile.TemporaryDirectory() as folder:
            report[case] = measure(_commands(case, jpegs, Path(folder)), args.rounds)
        show(" to ".join(_CASES[case]), report[case])
    save(OUTPUT, report)


if __name__ == "__main__":
    main()
