"""The brackets that speed is measured on, and how it is measured."""

import statistics
import sys
import time
from collections.abc import Callable
from functools import cache

import cv2
import numpy as np

from bench.peers import Picture
from tests import photos, synthetic

SCENE = "fullres/nikon_d90"
SIDES = (64, 128, 256, 512, 1024, 2048)


@cache
def full_size() -> list[Picture]:
    """Three 12-megapixel frames."""
    if (photos.DATA / SCENE).is_dir():
        return photos.frames(SCENE)
    print(f"{SCENE} is not under HDRFUSE_DATA, so a synthetic scene stands in", file=sys.stderr)
    return synthetic.bracket(2848, 4288)


def square(side: int) -> list[Picture]:
    return [cv2.resize(frame, (side, side), interpolation=cv2.INTER_AREA) for frame in full_size()]


def ten_times_larger() -> list[Picture]:
    return [np.tile(frame, (5, 2, 1)) for frame in full_size()]


def nine_frames() -> list[Picture]:
    return [cv2.convertScaleAbs(f, alpha=gain) for f in full_size() for gain in (0.7, 1, 1.4)]


def merge_mertens(frames: list[Picture]) -> object:
    """The peer's own work alone: its float result is not converted back to 8 bits."""
    return cv2.createMergeMertens().process(frames)


def medians(*calls: Callable[[], object], rounds: int = 5) -> list[float]:
    """Each call's median seconds. They take turns, so that a drifting machine treats them alike."""
    samples: list[list[float]] = [[] for _ in calls]
    for _ in range(rounds):
        for call, seconds in zip(calls, samples, strict=True):
            end = time.perf_counter() + 0.2
            while (start := time.perf_counter()) < end:
                call()
                seconds.append(time.perf_counter() - start)
    return [statistics.median(seconds) for seconds in samples]
