"""Whole-process time and peak memory of `hdrfuse fuse`, against enfuse in the same run.

python -m bench.files [FRAME...]
"""

import json
import os
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path

from tests import photos

OUTPUT = Path(__file__).parent / "out" / "files.json"
_ROUNDS = 7

# A child's peak memory starts from its parent's, so a small process must do the starting.
_LAUNCHER = """
import os, sys, time
start = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawnp(sys.argv[1], sys.argv[1:], os.environ), 0)
print(time.perf_counter() - start, usage.ru_maxrss)
sys.exit(status != 0)
"""


@dataclass(frozen=True)
class Cost:
    seconds: float
    peak_mib: float


def measure(frames: Sequence[Path], rounds: int = _ROUNDS) -> dict[str, Cost]:
    """Median costs, JPEG out, of "enfuse", "hdrfuse --no-align" and "hdrfuse", run in turn."""
    with tempfile.TemporaryDirectory() as folder:
        files = [*map(str, frames), "-o", str(Path(folder, "fused.jpg"))]
        ours = [sys.executable, "-m", "hdrfuse", "fuse", *files, "--overwrite"]
        commands = {
            "enfuse": ["enfuse", *files],
            "hdrfuse --no-align": [*ours, "--no-align"],
            "hdrfuse": ours,
        }
        _run(ours)  # Fills the file cache, and Python's cache of compiled modules.
        runs = [{name: _run(words) for name, words in commands.items()} for _ in range(rounds)]
    return {
        name: Cost(
            statistics.median(run[name].seconds for run in runs),
            statistics.median(run[name].peak_mib for run in runs),
        )
        for name in commands
    }


def _run(command: list[str]) -> Cost:
    launch = [sys.executable, "-S", "-c", _LAUNCHER, *command]
    # An installed package has its bytecode, so a checkout must be allowed to cache it too.
    environment = {**os.environ, "PYTHONDONTWRITEBYTECODE": ""}
    done = subprocess.run(launch, capture_output=True, text=True, env=environment)
    if done.returncode:
        raise RuntimeError(f"{command[0]} failed: {done.stderr}")
    seconds, peak = map(float, done.stdout.split()[-2:])
    return Cost(seconds, peak / (2**20 if sys.platform == "darwin" else 2**10))


def main() -> None:
    frames = [Path(word) for word in sys.argv[1:]] or photos.paths("fullres/nikon_d90")
    costs = measure(frames)
    peer = costs["enfuse"]
    for name, cost in costs.items():
        print(
            f"{name:<20}{cost.seconds:7.3f} s  {peer.seconds / cost.seconds:5.1f}x the speed  "
            f"{cost.peak_mib:6.0f} MiB  {cost.peak_mib / peer.peak_mib:5.2f} of the memory"
        )
    OUTPUT.parent.mkdir(exist_ok=True)
    OUTPUT.write_text(json.dumps({name: asdict(cost) for name, cost in costs.items()}, indent=2))


if __name__ == "__main__":
    main()
