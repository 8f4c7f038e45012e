"""MEF-SSIM: how much of the frames' local structure a fused picture keeps."""

import math
from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from ._pictures import Floats, as_frames_and_result, grey_levels
from ._windows import (
    BOX,
    GAUSSIAN,
    WINDOW,
    Region,
    Window,
    mean_over_windows,
    smallest_side,
    tile_at_scale,
)

_GREY = (0.298936, 0.587043, 0.114021)
_SCALE_WEIGHTS = (0.0448, 0.2856, 0.3001)
_STABILISER = (0.03 * 255) ** 2
_LEAST_STRENGTH = 0.001
_EPSILON = float(np.finfo(np.float64).eps)


def mef_ssim(frames: Iterable[ArrayLike], fused: ArrayLike) -> float:
    """Scores `fused` against the frames it was made from: 0 to 1, and higher is better.

    Pictures are grey or RGB, of one size, at least 41 pixels a side; alpha is ignored. They may
    be uint8, uint16 or float (0..1) in any mix, and are scored as 8-bit grey.

    >>> frame = np.random.default_rng(0).integers(0, 256, (64, 64), dtype=np.uint8)
    >>> round(mef_ssim([frame, frame // 2], frame), 3)
    1.0

    K. Ma, K. Zeng and Z. Wang, "Perceptual Quality Assessment for Multi-Exposure Image Fusion",
    IEEE Transactions on Image Processing 24 (2015).
    """
    side = smallest_side(len(_SCALE_WEIGHTS))
    sources, result = as_frames_and_result(frames, fused, smallest_side=side)

    def score(region: Region, scale: int) -> Floats:
        greys = (grey_levels(picture[region], _GREY).round() for picture in (*sources, result))
        tiles = np.stack([tile_at_scale(grey, scale) for grey in greys])
        return _similarity(tiles[:-1], tiles[-1])

    return math.prod(
        math.pow(mean_over_windows(result, scale, score), weight / sum(_SCALE_WEIGHTS))
        for scale, weight in enumerate(_SCALE_WEIGHTS)
    )


def _similarity(frames: Floats, fused: Floats) -> Floats:
    gains = _ideal_gains(frames)
    covariances = GAUSSIAN.mean(frames * fused) - GAUSSIAN.mean(frames) * GAUSSIAN.mean(fused)
    covariance: Floats = (gains * covariances).sum(axis=0)
    variances = _mixed_variance(GAUSSIAN, frames, gains) + _variance(GAUSSIAN, fused)
    return (2 * covariance + _STABILISER) / (variances + _STABILISER)


def _ideal_gains(frames: Floats) -> Floats:
    """For each window, the factors on the frames' mean-free patches that sum to the ideal patch."""
    lengths = WINDOW * np.sqrt(_variance(BOX, frames))
    length_of_sum = WINDOW * np.sqrt(_variance(BOX, frames.sum(axis=0)))
    consistency = np.minimum(length_of_sum / (lengths.sum(axis=0) + _EPSILON), 1)
    power = np.minimum(np.tan(np.pi / 2 * consistency), 10)

    strengths = lengths + _LEAST_STRENGTH
    gains: Floats = ((strengths / WINDOW) ** power + _EPSILON) / strengths
    gains /= gains.sum(axis=0)
    gains[lengths < _LEAST_STRENGTH] = 0  # a flat patch holds only rounding error
    length = WINDOW * np.sqrt(_mixed_variance(BOX, frames, gains))
    gains *= strengths.max(axis=0) / np.where(length > 0, length, np.inf)
    return gains


def _variance(window: Window, tiles: Floats) -> Floats:
    return (window.mean(tiles * tiles) - window.mean(tiles) ** 2).clip(0, None)


def _mixed_variance(window: Window, frames: Floats, gains: Floats) -> Floats:
    """The variance of sum(gains * frames) in each window, whose own gains hold throughout it."""
    square = np.zeros(gains.shape[1:])
    for index, frame in enumerate(frames):
        terms = gains[index:] * window.mean(frame * frames[index:])
        square += gains[index] * (2 * terms.sum(axis=0) - terms[0])
    mean: Floats = (gains * window.mean(frames)).sum(axis=0)
    return (square - mean**2).clip(0, None)
