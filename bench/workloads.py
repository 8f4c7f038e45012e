"""The brackets that speed is measured on, and how it is measured."""

import statistics
import sys
import time
from collections.abc import Callable
from functools import cache, partial

import cv2
import numpy as np

import hdrfuse
from bench.peers import Picture
from tests import photos, shake, synthetic

SCENE = "fullres/nikon_d90"
SIDES = (64, 128, 256, 512, 1024, 2048)
OPTIONS = {
    "paper": {"method": "paper"},
    "detail": {"method": "detail"},
    "hand-held": {"method": "detail", "align": True, "deghost": True},
}

Planes = tuple[Picture, Picture, Picture]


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


def shaken(frames: list[Picture]) -> list[Picture]:
    """As if from the hand: all but the middle frame are shifted and rolled, each its own way."""
    height, middle = len(frames[0]), len(frames) // 2
    return [
        shake.moved(
            frame, shake.motion(frame.shape, (away * height / 150, -height / 250), away / 2)
        )
        if (away := index - middle)
        else frame
        for index, frame in enumerate(frames)
    ]


def yuv420(frame: Picture, interleaved: bool = True) -> Planes:
    """NV12, or else I420."""
    full = cv2.cvtColor(frame, cv2.COLOR_RGB2YCrCb)
    chroma = cv2.resize(full, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA)[..., :0:-1].copy()
    cb, cr = (chroma[..., i] if interleaved else chroma[..., i].copy() for i in range(2))
    return full[..., 0].copy(), cb, cr


def fusion(work: str, frames: list[Picture]) -> partial[object]:
    """A call that does the work: one of OPTIONS, with " YUV" after it for NV12 in and out."""
    name = work.removesuffix(" YUV")
    frames = shaken(frames) if name == "hand-held" else frames
    if name == work:
        return partial(hdrfuse.fuse, frames, **OPTIONS[name])
    return partial(hdrfuse.fuse_yuv, [yuv420(frame) for frame in frames], **OPTIONS[name])


def merge_mertens(frames: list[Picture]) -> object:
    """The peer's own work alone: its float result is not converted back to 8 bits."""
    return cv2.createMergeMertens().process(frames)


def medians(
    *calls: Callable[[], object], rounds: int = 5, clock: Callable[[], float] = time.perf_counter
) -> list[float]:
    """Each call's median seconds. They take turns, so that a drifting machine treats them alike."""
    samples: list[list[float]] = [[] for _ in calls]
    for _ in range(rounds):
        for call, seconds in zip(calls, samples, strict=True):
            end = clock() + 0.15
            while (start := clock()) < end:
                call()
                seconds.append(clock() - start)
    return [statistics.median(seconds) for seconds in samples]
