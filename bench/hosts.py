"""Whole-process time and peak memory of the two stand-ins, beside the real tools in the same run.

python -m bench.hosts [FRAME...]
"""

import json
import sys
import tempfile
from dataclasses import asdict
from pathlib import Path

from tests import photos

from .files import _run

OUTPUT = Path(__file__).parent / "out" / "hosts.json"
_ROUNDS = 3  # The real align_image_stack takes most of a minute for these.


def main() -> None:
    frames = sys.argv[1:] or list(map(str, photos.paths("fullres/nikon_d90")))
    report = {}
    with tempfile.TemporaryDirectory() as folder:
        aligned = [f"{folder}/x{index:04}.tif" for index in range(len(frames))]
        for case, tool, arguments in (
            ("align JPEGs", "align_image_stack", ["-a", f"{folder}/x", *frames]),
            ("fuse those TIFFs", "enfuse", ["-o", f"{folder}/a.tif", *aligned]),
            ("fuse JPEGs", "enfuse", ["-o", f"{folder}/a.jpg", *frames]),
        ):
            ours = [sys.executable, "-m", f"hdrfuse.hosts.{tool}", *arguments]
            _run(ours)  # Fills the file cache, and Python's cache of compiled modules.
            runs = [(_run([tool, *arguments]), _run(ours)) for _ in range(_ROUNDS)]
            peer, cost = (
                sorted(costs, key=lambda one: one.seconds)[_ROUNDS // 2]
                for costs in zip(*runs, strict=True)
            )
            print(
                f"{case:<18}{tool:<18}{peer.seconds:6.2f} s {peer.peak_mib:5.0f} MiB   "
                f"stand-in {cost.seconds:5.2f} s {cost.peak_mib:5.0f} MiB   "
                f"{peer.seconds / cost.seconds:4.1f}x the speed"
            )
            report[case] = {tool: asdict(peer), "hdrfuse": asdict(cost)}
    OUTPUT.parent.mkdir(exist_ok=True)
    OUTPUT.write_text(json.dumps(report, indent=2))


if __name__ == "__main__":
    main()
