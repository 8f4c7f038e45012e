"""Write a bracket, and what the Python package makes of it, for the Java tests to compare with.

Usage: write_expected.py FOLDER. A .yuv file holds the Y, Cb and Cr planes, without padding.
"""

import sys
from collections.abc import Iterable
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

import hdrfuse

WIDTH, HEIGHT = 323, 241  # odd, so that the last chroma samples cover a single pixel
GAINS = (0.2, 1.0, 5.0)
SHAKE = ((3, -2), (0, 0), (-4, 1))
MARGIN = 8
RGB_TO_YCBCR = np.array(
    [[0.299, 0.587, 0.114], [-0.168736, -0.331264, 0.5], [0.5, -0.418688, -0.081312]]
)
OPTIONS = {
    "default": {},
    "limited": {"yuv_range": "limited"},
    "detail": {"method": "detail"},
    "balanced": {"method": "detail", "balance": 0.7},
    "exact": {"exact": True, "lam": 30.0, "wrap": "horizontal"},
    "filter": {"method": "paper", "radius": 2, "eps": 0.01, "downsample": 4, "wrap": "both"},
    "taste": {"brightness": 0.3, "contrast": -0.2, "saturation": 0.5},
}


def radiance() -> np.ndarray:
    """Overlapping coloured patches, lit ever more brightly from left to right."""
    random = np.random.default_rng(8)
    height, width = HEIGHT + 2 * MARGIN, WIDTH + 2 * MARGIN
    scene = np.full((height, width, 3), 0.2)
    for _ in range(900):
        x, y, across, down = random.integers([0, 0, 4, 4], [width, height, 30, 30])
        scene[y : y + down, x : x + across] = random.uniform(0.05, 0.3) * random.uniform(
            0.7, 1.3, 3
        )
    return scene * np.geomspace(0.1, 10, width)[:, None]


def photograph(gain: float, shift: tuple[int, int] = (0, 0)) -> np.ndarray:
    left, top = MARGIN - shift[0], MARGIN - shift[1]
    view = radiance()[top : top + HEIGHT, left : left + WIDTH]
    return np.rint(255 * np.minimum(gain * view, 1) ** (1 / 2.2)).astype(np.uint8)


def to_yuv(rgb: np.ndarray) -> tuple[np.ndarray, ...]:
    ycbcr = np.rint(rgb @ RGB_TO_YCBCR.T + [0, 128, 128]).clip(0, 255).astype(np.uint8)
    return ycbcr[..., 0].copy(), ycbcr[::2, ::2, 1].copy(), ycbcr[::2, ::2, 2].copy()


def spread(yuv: tuple[np.ndarray, ...]) -> tuple[np.ndarray, ...]:
    """The same planes with three bytes from one chroma sample to the next."""
    return yuv[0], *(np.dstack([plane] * 3)[..., 0] for plane in yuv[1:])


def to_rgba(rgb: np.ndarray) -> np.ndarray:
    return np.dstack([rgb, np.full(rgb.shape[:2], 255, np.uint8)])


def main(folder: Path) -> None:
    def write(name: str, arrays: Iterable[ArrayLike]) -> None:
        (folder / name).write_bytes(b"".join(np.asarray(array).tobytes() for array in arrays))

    folder.mkdir(parents=True, exist_ok=True)
    rgba = [to_rgba(photograph(gain)) for gain in GAINS]
    still = [to_yuv(photograph(gain)) for gain in GAINS]
    shaken = [to_yuv(photograph(*shot)) for shot in zip(GAINS, SHAKE, strict=True)]
    for i in range(len(GAINS)):
        write(f"frame{i}.rgba", [rgba[i]])
        write(f"still{i}.yuv", still[i])
        write(f"shaken{i}.yuv", shaken[i])

    (folder / "version.txt").write_text(hdrfuse.__version__)
    for name, options in OPTIONS.items():
        write(f"{name}.yuv", hdrfuse.fuse_yuv(still, **options))
    write("default.rgba", [hdrfuse.fuse(rgba)])
    for suffix, frames in ("", shaken), ("_sparse", list(map(spread, shaken))):
        write(f"deghosted{suffix}.yuv", hdrfuse.fuse_yuv(frames, deghost=True, reference=2))
        write(f"aligned{suffix}.yuv", hdrfuse.fuse_yuv(frames, align=True))
    write("transforms.f64", [np.asarray(hdrfuse.align(shaken).transforms, ">f8")])

    whole_samples = [frame[:240, :320] for frame in rgba]  # Python resamples any other map
    write("gains.f64", [hdrfuse.fuse_hdr(whole_samples).gain_map.astype(">f8")])
    timed = hdrfuse.fuse_hdr(whole_samples, times=(0.1, 1, 5), headroom=1.5)
    write("timed_gains.f64", [timed.gain_map.astype(">f8")])

    selection = hdrfuse.select_exposures(photograph(GAINS[2]), 1 / 60)
    write("times.f64", [np.array([selection.under, selection.normal, selection.over], ">f8")])
    write("labelled.yuv", hdrfuse.fuse_yuv(still, labels=selection.labels))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
