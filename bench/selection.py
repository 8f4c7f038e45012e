"""How well and how fast exposures are chosen: python -m bench.selection [sweeps|simulated|speed]"""

import argparse
import statistics
import timeit
from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from hdrfuse import CameraResponse, select_exposures
from tests import photos
from tests.exposure import simulation, sweeps

TARGET_MS = 2


def report_sweeps() -> bool:
    print("Share of pixels in 32..224 in some frame")
    print(f"{'sweep':14}{'metering':>9}" + "".join(f"{name:>12}" for name in sweeps.Shares._fields))
    rows = []
    for scene in photos.scenes("sweeps"):
        for offset, shares in zip((-1, 0, 1), sweeps.well_exposed_shares(scene), strict=True):
            rows.append(shares)
            name = scene.removeprefix("sweeps/")
            print(f"{name:14}{offset:+6d} EV" + "".join(f"{share:12.3f}" for share in shares))
    if not rows:
        raise SystemExit("the sweeps are absent; set HDRFUSE_DATA to the photographs' folder")
    mean = sweeps.Shares(*np.mean(rows, axis=0))
    print(f"{'mean':23}" + "".join(f"{share:12.3f}" for share in mean))
    return bool(mean.calibrated > mean.fixed)


def report_simulated() -> bool:
    print("curve      worst cluster mean from 128 (levels)   worst calibration error (EV)")
    scene, times, met = simulation.wide_scene(), [0.25, 1, 4], True
    for name, curve in simulation.CURVES.items():
        frames = [simulation.photograph(scene, time, curve, noise=2) for time in times]
        response = CameraResponse.calibrate(frames, times)
        miss, error = (
            simulation.worst_miss(curve, response),
            simulation.curve_error(response, curve),
        )
        print(f"{name:10} {miss:36.1f} {error:30.3f}")
        met &= miss <= 10 and error <= 0.1
    return met


def report_speed() -> bool:
    scene = simulation.photograph(simulation.wide_scene(), 1)
    frame = np.asarray(Image.fromarray(scene).resize((4288, 2848)))
    # Cycling through more frames than the cache holds makes each call read main memory.
    frames = [frame.copy() for _ in range(8)]

    def milliseconds(job: Callable[[NDArray[np.uint8]], object]) -> float:
        return 1000 * statistics.median(
            timeit.timeit(partial(job, f), number=1) for f in frames * 5
        )

    times = milliseconds(lambda image: select_exposures(image, 0.01))
    labels = milliseconds(lambda image: select_exposures(image, 0.01).labels)
    copy = milliseconds(np.copy)
    print("12 MP, median")
    for name, taken in (("times", times), ("times and labels", labels), ("a copy", copy)):
        print(f"{name:17}{taken:7.2f} ms {taken / copy:6.2f} of a copy")
    return times < TARGET_MS


def main() -> None:
    reports = {"sweeps": report_sweeps, "simulated": report_simulated, "speed": report_speed}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("only", nargs="?", choices=reports)
    only = parser.parse_args().only
    missed = [name for name, report in reports.items() if only in (None, name) and not report()]
    if missed:
        raise SystemExit(f"missed the target: {', '.join(missed)}")


if __name__ == "__main__":
    main()
