"""Instructions a pixel on emulated ARM, NEON against portable C. These are counts, not times.

It needs qemu-user and Debian's cross compilers. The pictures are small, so work that does not grow
with their size, such as most of aligning, weighs far more than it does at 12 MP.
"""

import argparse
import os
import subprocess
from collections import Counter
from functools import partial
from pathlib import Path

import numpy as np

from bench.workloads import shaken
from tests import shake, synthetic

ROOT = Path(__file__).resolve().parents[1]
TARGETS = ("aarch64-linux-gnu", "arm-linux-gnueabihf")
WIDTH = 1024
HEIGHTS = {"paper": 128, "detail": 128, "hand-held": 384}  # aligning needs more to go by


def build(target: str, clang: bool) -> Path:
    folder = ROOT / "bench" / "out" / (target + "-clang" * clang)
    gcc, program = f"{target}-gcc", folder / "neon"
    compiler = [f"-DCMAKE_C_COMPILER={'clang' if clang else gcc}"]
    compiler += [f"-DCMAKE_C_COMPILER_TARGET={target}"] * clang
    sources = ["-Icsrc/include", "bench/neon.c", folder / "libhdrfuse.a", "-lm"]
    for command in (
        ["cmake", "-B", folder, "-DCMAKE_SYSTEM_NAME=Linux", *compiler],
        ["cmake", "--build", folder, "--parallel"],
        [gcc, "-O2", "-static", *sources, "-o", program],
    ):
        subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.DEVNULL)
    return program


def instructions(emulator: str, level: str, *command: Path | str) -> int:
    """The emulator lists each block of code once, and then names it whenever it runs."""
    sizes: Counter[bytes] = Counter()
    runs: Counter[bytes] = Counter()
    listed = 0
    with subprocess.Popen(
        [emulator, "-d", "in_asm,exec,nochain", *command],
        env={**os.environ, "HDRFUSE_CPU": level},
        stderr=subprocess.PIPE,
    ) as process:
        for line in process.stderr:
            if line.startswith(b"0x"):
                listed += 1
            elif line.startswith(b"Trace"):
                runs[line] += 1
                sizes[line] += listed
                listed = 0
    if process.returncode:
        raise RuntimeError(f"{command} failed under {emulator}")
    return sum(sizes[block] * count for block, count in runs.items())


def per_pixel(program: Path, emulator: str, level: str, work: str) -> float:
    height, file = HEIGHTS[work], program.with_suffix(".rgb")
    frames = [synthetic.expose(shake.landscape(height, WIDTH), time) for time in (0.25, 1, 4)]
    np.array(shaken(frames) if work == "hand-held" else frames).tofile(file)
    setup = (emulator, level, program, file, str(WIDTH), str(height))
    return (instructions(*setup, work) - instructions(*setup)) / (WIDTH * height)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m bench.neon", description=__doc__)
    parser.add_argument("target", nargs="?", choices=TARGETS, help="only this one")
    parser.add_argument("--clang", action="store_true", help="build as for Android, not with GCC")
    arguments = parser.parse_args()
    for target in [arguments.target] if arguments.target else TARGETS:
        count = partial(per_pixel, build(target, arguments.clang), f"qemu-{target.split('-')[0]}")
        for method in ("paper", "detail"):
            portable, neon = count("portable", method), count("neon", method)
            print(f"{target} {method}: portable {portable:.0f}, NEON {neon:.0f}", flush=True)
        print(f"{target} hand-held: NEON {count('neon', 'hand-held'):.0f}", flush=True)


if __name__ == "__main__":
    main()
