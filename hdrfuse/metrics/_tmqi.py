"""TMQI: how faithfully and how naturally a picture shows a radiance map."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ._pictures import (
    Floats,
    Picture,
    as_display_picture,
    as_picture,
    grey_levels,
    mix_channels,
    require_same_size,
)
from ._windows import GAUSSIAN, WINDOW, Region, mean_over_windows, smallest_side, tile_at_scale

_REC_709 = (0.2126, 0.7152, 0.0722)
_SCALE_WEIGHTS = (0.0448, 0.2856, 0.3001, 0.2363, 0.1333)
_FINEST_FREQUENCY = 16  # cycles a degree

# NumPy has no erf; interpolating this table is right to 1e-5.
_CDF_POINTS = np.linspace(-3, 6, 1024)
_CDF_VALUES = np.array([(1 + math.erf(point / math.sqrt(2))) / 2 for point in _CDF_POINTS])


class TmqiScore(NamedTuple):
    """The overall quality and its two parts, each from 0 to 1; higher is better."""

    quality: float
    fidelity: float
    naturalness: float


def tmqi(radiance: ArrayLike, image: ArrayLike) -> TmqiScore:
    """Scores `image` as a rendering of `radiance`, which is linear and in any unit.

    Both are grey or RGB, of one size, at least 161 pixels a side; alpha is ignored. The image is
    uint8, uint16 or float (0..1).

    >>> radiance = np.random.default_rng(0).lognormal(size=(200, 200))
    >>> tmqi(radiance, radiance / (1 + radiance)).quality > tmqi(radiance, radiance / 99).quality
    True

    H. Yeganeh and Z. Wang, "Objective Quality Assessment of Tone-Mapped Images", IEEE Transactions
    on Image Processing 22 (2013).
    """
    side = smallest_side(len(_SCALE_WEIGHTS))
    scene = as_picture(radiance, "radiance", smallest_side=side)
    picture = as_display_picture(image, "image", smallest_side=side)
    require_same_size(picture, "image", scene, "radiance")
    fidelity = _fidelity(scene, picture)
    naturalness = _naturalness(picture)
    quality = 0.8012 * fidelity**0.3046 + 0.1988 * naturalness**0.7088
    return TmqiScore(quality, fidelity, naturalness)


def _fidelity(scene: Picture, picture: Picture) -> float:
    luminances = (mix_channels(strip, _REC_709) for strip in _strips(scene))
    span = float(np.ptp([(strip.min(), strip.max()) for strip in luminances]))
    stretch = (2**32 - 1) / span if span else 0.0

    def score(region: Region, scale: int) -> Floats:
        return _similarity(
            tile_at_scale(mix_channels(scene[region], _REC_709), scale) * stretch,
            tile_at_scale(grey_levels(picture[region], _REC_709), scale),
            _FINEST_FREQUENCY / 2**scale,
        )

    return math.prod(
        math.pow(mean_over_windows(picture, scale, score), weight)
        for scale, weight in enumerate(_SCALE_WEIGHTS)
    )


def _similarity(scene: Floats, picture: Floats, frequency: float) -> Floats:
    pair = np.stack([scene, picture])
    means = GAUSSIAN.mean(pair)
    deviations = np.sqrt((GAUSSIAN.mean(pair * pair) - means**2).clip(0, None))
    bound = deviations[0] * deviations[1]
    # Rounding error in a flat, bright window would otherwise pass for a correlation above 1.
    covariance = (GAUSSIAN.mean(scene * picture) - means[0] * means[1]).clip(-bound, bound)

    sensitivity = 260 * (0.0192 + 0.114 * frequency) * math.exp(-((0.114 * frequency) ** 1.1))
    threshold = 128 / (1.4 * sensitivity)
    a, b = np.interp(3 * (deviations / threshold - 1), _CDF_POINTS, _CDF_VALUES)
    visibility = (2 * a * b + 0.01) / (a * a + b * b + 0.01)
    similarity: Floats = visibility * (covariance + 10) / (bound + 10)
    return similarity


def _naturalness(picture: Picture) -> float:
    level_sum = deviation_sum = 0.0
    for strip in _strips(picture):
        grey = grey_levels(strip, _REC_709)
        rows, columns = grey.shape
        # The published measure fills blocks that overhang the picture with black.
        padded = np.pad(grey, [(0, WINDOW - rows), (0, -columns % WINDOW)])
        deviations = padded.reshape(WINDOW, -1, WINDOW).std(axis=(0, 2), ddof=1)
        level_sum += float(grey.sum())
        deviation_sum += rows * float(deviations.repeat(WINDOW)[:columns].sum())
    pixels = picture.shape[0] * picture.shape[1]
    brightness = math.exp(-0.5 * ((level_sum / pixels - 115.94) / 27.99) ** 2)
    return brightness * _beta_over_peak(deviation_sum / pixels / 64.29, 4.4, 10.1)


def _beta_over_peak(x: float, alpha: float, beta: float) -> float:
    if x >= 1:
        return 0.0
    mode = (alpha - 1) / (alpha + beta - 2)
    return math.pow(x / mode, alpha - 1) * math.pow((1 - x) / (1 - mode), beta - 1)


def _strips(picture: Picture) -> Iterator[Picture]:
    return (picture[top : top + WINDOW] for top in range(0, len(picture), WINDOW))
