"""Instructions a pixel on emulated ARM, NEON against portable C. These are counts, not times.

It needs qemu-user and Debian's cross compilers.
"""

import os
import subprocess
from collections import Counter
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
WIDTH, HEIGHT = 1024, 128


def build(target: str) -> Path:
    folder = ROOT / "bench" / "out" / target
    compiler, program = f"{target}-gcc", folder / "neon"
    sources = ["-Icsrc/include", "bench/neon.c", folder / "libhdrfuse.a", "-lm"]
    for command in (
        ["cmake", "-B", folder, "-DCMAKE_SYSTEM_NAME=Linux", f"-DCMAKE_C_COMPILER={compiler}"],
        ["cmake", "--build", folder, "--parallel"],
        [compiler, "-O2", "-static", f"-D{WIDTH=}", f"-D{HEIGHT=}", *sources, "-o", program],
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


def main() -> None:
    for target in ("aarch64-linux-gnu", "arm-linux-gnueabihf"):
        emulator, program = f"qemu-{target.split('-')[0]}", build(target)
        setup = instructions(emulator, "neon", program)
        for method in ("paper", "detail"):
            portable, neon = (
                (instructions(emulator, level, program, method) - setup) / (WIDTH * HEIGHT)
                for level in ("portable", "neon")
            )
            print(f"{target} {method}: portable {portable:.0f}, NEON {neon:.0f}", flush=True)


if __name__ == "__main__":
    main()
