"""Whole-process time and peak memory of the two stand-ins, beside the real tools in the same run.

python -m bench.hosts [FRAME...]
"""

import sys
import tempfile
from pathlib import Path

from tests import photos

from .files import measure, save, show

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
            report[case] = measure({tool: [tool, *arguments], "stand-in": ours}, _ROUNDS)
            show(case, report[case])
    save(OUTPUT, report)


if __name__ == "__main__":
    main()
