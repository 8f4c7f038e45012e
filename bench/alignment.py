"""How well and how fast frames are aligned: python -m bench.alignment [accuracy|speed]"""

import argparse
import shutil
import subprocess
import tempfile
import timeit
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

import cv2
import numpy as np
from numpy.typing import NDArray
from PIL import Image

import hdrfuse
from bench.peers import Picture
from tests import photos, shake

Transform = NDArray[np.float64]
Aligner = Callable[[Picture, Picture], Transform]

MOST_ERROR = 0.5  # pixels
MOST_TIME = 0.2  # of AlignMTB's


def ours(reference: Picture, frame: Picture) -> Transform:
    return hdrfuse.align([reference, frame], reference=0).transforms[1]


def align_mtb(reference: Picture, frame: Picture) -> Transform:
    greys = (cv2.cvtColor(picture, cv2.COLOR_RGB2GRAY) for picture in (reference, frame))
    x, y = cv2.createAlignMTB().calculateShift(*greys)
    return shake.motion(frame.shape, (-x, -y))


def align_image_stack(reference: Picture, frame: Picture) -> Transform:
    """With scale (-m) and centre shift (-i) free. A frame that it gives up on stays in place."""
    corners = shake.corners(frame.shape)
    with tempfile.TemporaryDirectory() as folder:
        Image.fromarray(reference).save(Path(folder, "0.tif"))
        Image.fromarray(frame).save(Path(folder, "1.tif"))
        command = "align_image_stack -m -i --use-given-order -p found.pto 0.tif 1.tif"
        if subprocess.run(command.split(), cwd=folder, capture_output=True).returncode:
            return shake.STILL
        mapped = subprocess.check_output(
            ["pano_trafo", "-r", "found.pto", "1"],
            input="".join(f"{x} {y}\n" for x, y in corners),
            cwd=folder,
            text=True,
        )
    found = np.array(mapped.split(), np.float32).reshape(4, 2)
    return cv2.getPerspectiveTransform(corners.astype(np.float32), found)


def aligners() -> dict[str, Aligner]:
    found: dict[str, Aligner] = {"hdrfuse": ours, "AlignMTB": align_mtb}
    if shutil.which("align_image_stack") and shutil.which("pano_trafo"):
        found["align_image_stack"] = align_image_stack
    return found


def print_row(label: str, values: Sequence[float]) -> None:
    print(f"{label:24}" + "".join(f"{value:18.2f}" for value in values), flush=True)


def report_accuracy() -> bool:
    """The sweeps' tripods slipped now and then, which adds to the known warp. So a pair also passes
    if it is right once that drift, as a separate method sees it, is allowed for."""
    tools, rng, rows = aligners(), np.random.default_rng(0), []
    print("Pixels from the known warp at the worst corner")
    print(" " * 24 + "".join(f"{name:>18}" for name in [*tools, "tripod drift", "hdrfuse less it"]))
    for scene in photos.scenes("sweeps"):
        frames, times = photos.sweep(scene)
        for dark, bright in shake.pairs_two_stops_apart(frames, times):
            error = partial(shake.corner_error, frames[dark].shape)
            warp = shake.random_motion(rng, frames[dark].shape)
            drift = shake.tripod_drift(frames[bright], frames[dark])
            frame = shake.moved(frames[dark], warp)
            found = [tool(frames[bright], frame) for tool in tools.values()]
            errors = [error(transform, warp) for transform in found]
            rows.append([*errors, error(drift, shake.STILL), error(found[0], warp @ drift)])
            print_row(f"{Path(scene).name} {dark}, {bright}", rows[-1])
    print_row(f"median of {len(rows)}", np.median(rows, axis=0))
    print_row("worst", np.max(rows, axis=0))
    print_row(f"share under {MOST_ERROR}", np.mean(np.less(rows, MOST_ERROR), axis=0))
    return all(min(row[0], row[-1]) < MOST_ERROR for row in rows)


def seconds(job: Callable[[], object], repeats: int) -> float:
    return min(timeit.repeat(job, number=1, repeat=repeats))


def report_speed() -> bool:
    dark, normal, bright = photos.frames("fullres/nikon_d90")
    # The largest motions of the accuracy test, which are the slowest to warp.
    frames = [
        shake.moved(dark, shake.motion(dark.shape, (120, -95), 2, 1.01, turning=True)),
        normal,
        shake.moved(bright, shake.motion(dark.shape, (-95, 120), -2, 0.99, turning=True)),
    ]
    if (hdrfuse.align(frames).transforms == shake.STILL).all(axis=(1, 2)).sum() != 1:
        raise SystemExit("a frame was not aligned, so the times would flatter")

    shifted = [frame.copy() for frame in frames]  # AlignMTB writes into these
    peer = seconds(lambda: cv2.createAlignMTB().process(frames, shifted), 3)
    print(f"Three 12 MP frames, best time\n{'AlignMTB':24}{peer * 1000:7.0f} ms")
    jobs: dict[str, Callable[[], object]] = {
        "align": lambda: hdrfuse.align(frames),
        "fuse": lambda: hdrfuse.fuse(frames),
        "align and fuse, detail": lambda: hdrfuse.fuse(frames, method="detail", align=True),
        "align and fuse": lambda: hdrfuse.fuse(frames, align=True),
    }
    times = {name: seconds(job, 9) for name, job in jobs.items()}
    for name, taken in times.items():
        print(f"{name:24}{taken * 1000:7.0f} ms {taken / peer:6.3f} of AlignMTB")
    return times["align and fuse"] < MOST_TIME * peer


def main() -> None:
    reports = {"accuracy": report_accuracy, "speed": report_speed}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("only", nargs="?", choices=reports)
    only = parser.parse_args().only
    if not photos.DATA.is_dir():
        raise SystemExit("the photographs are absent; set HDRFUSE_DATA to their folder")
    missed = [name for name, report in reports.items() if only in (None, name) and not report()]
    if missed:
        raise SystemExit(f"missed the target: {', '.join(missed)}")


if __name__ == "__main__":
    main()
