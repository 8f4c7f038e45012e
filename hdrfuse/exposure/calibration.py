"""Recovering a camera's inverse response from a bracket.

This is the least-squares problem of Debevec and Malik (1997): a sample of radiance E that shows
level z after t seconds should satisfy g(z) = ln E + ln t, and g should be smooth. A sample here is
a quantile of a channel's histogram, not a pixel. Exposure keeps the order of brightness, so a
quantile is the same radiance in every frame, even if the camera shook, and it carries little noise.
"""

import math

import numpy as np
from numpy.typing import NDArray

from .._images import Array
from .sweep import as_uint16

Floats = NDArray[np.float64]

LEVELS = np.arange(256.0)
MID_GREY = 128
CLIPPING_MARGIN = 3  # levels
STUCK_SLOPE = 1.5  # levels per unit of log exposure; an unclipped sample climbs faster
MAX_PIXELS = 1_000_000
SAMPLES_PER_FRAME = 128
SMOOTHNESS = 2e-5
OUTLIER = 0.1  # a misfit of this much log exposure halves a sample's weight
ROUNDS = 5
MIN_SLOPE = 1e-4  # log exposure per level; it keeps the curve invertible
MIN_LEVEL_SPAN = 64
MAX_FALL = 3  # levels by which flicker or noise may darken a longer exposure


def trust(levels: Floats, black: float = 0, white: float = 255) -> Floats:
    """How well a level measures exposure: 1 in the middle, 0 where it may be clipped."""
    distance = (np.minimum(levels - black, white - levels) - CLIPPING_MARGIN).clip(0)
    return np.asarray((distance / MID_GREY) ** 2)


def recover_log_exposure(frames: list[Array], times: Floats) -> Floats:
    """The rising curve g at the 256 levels, up to a constant."""
    if times.max() < 1.1 * times.min():
        raise ValueError("calibration needs at least two frames with different exposures")
    order = np.argsort(times, kind="stable")
    levels = _matched_levels([frames[index] for index in order])
    log_times = np.log(times[order])
    base_weights = trust(levels, *_black_and_white(levels, log_times))
    base_weights[np.count_nonzero(base_weights, axis=1) < 2] = 0
    _check_samples(levels, base_weights, log_times)

    weights = base_weights
    for _ in range(ROUNDS):
        curve = _solve(levels, weights, log_times)
        misfit = _centred(np.interp(levels, LEVELS, curve) - log_times, weights)
        weights = base_weights / (1 + (misfit / OUTLIER) ** 2)
    return np.cumsum(np.diff(curve, prepend=curve[0]).clip(MIN_SLOPE))


def _matched_levels(frames: list[Array]) -> Floats:
    """A table of levels with a row for each sample and a column for each frame."""
    height, width, channels = frames[0].shape
    step = math.ceil(math.sqrt(height * width / MAX_PIXELS))
    rows = []
    for channel in range(channels):
        shares = [_cumulative_shares(frame[::step, ::step, channel]) for frame in frames]
        # Each frame proposes the quantiles at which it crosses evenly spaced levels, so that the
        # samples cover the curve however lopsided the scene is.
        quantiles = np.unique([share[1 : -1 : 256 // SAMPLES_PER_FRAME] for share in shares])
        quantiles = quantiles[(quantiles > 1e-3) & (quantiles < 1 - 1e-3)]
        rows.append(np.transpose([_level_at(quantiles, share) for share in shares]))
    return np.concatenate(rows)


def _cumulative_shares(plane: Array) -> Floats:
    """The share of pixels below each of the 257 borders of the levels."""
    counts = np.bincount((as_uint16(plane).ravel().astype(np.intp) + 128) // 257, minlength=256)
    return np.asarray(np.concatenate([[0], np.cumsum(counts)]) / plane.size)


def _level_at(quantiles: Floats, shares: Floats) -> Floats:
    """The fractional level of each quantile, with a level's pixels spread evenly over it."""
    level = np.searchsorted(shares, quantiles) - 1
    within = (quantiles - shares[level]) / (shares[level + 1] - shares[level])
    return np.asarray(level - 0.5 + within).clip(0, 255)


def _black_and_white(levels: Floats, log_times: Floats) -> tuple[float, float]:
    """The levels at which samples stop following the exposure, as in scans and video frames."""
    stuck = levels[:, 1:][np.abs(np.diff(levels)) < STUCK_SLOPE * (np.diff(log_times) - 0.1)]
    low, high = stuck[stuck < 40], stuck[stuck > 225]
    return float(np.median(low)) if low.size else 0, float(np.median(high)) if high.size else 255


def _check_samples(levels: Floats, weights: Floats, log_times: Floats) -> None:
    usable = levels[weights > 0]
    if usable.size == 0 or np.ptp(usable) < MIN_LEVEL_SPAN:
        raise ValueError(
            "the frames share too few unclipped tones to calibrate from; "
            "use a scene with both shadows and highlights, and steps of 2 EV or less"
        )
    level_change = _centred(levels, weights)
    time_change = _centred(np.broadcast_to(log_times, levels.shape), weights)
    rises = np.sum(weights * level_change * time_change) > np.sum(weights * time_change**2)
    # A long sweep still rises on the whole when two of its times are swapped.
    falls = (np.diff(levels).mean(axis=0) < -MAX_FALL) & (np.diff(log_times) > 0.1)
    if not rises or falls.any():
        raise ValueError("the frames do not brighten as the times grow; check the order of times")


def _centred(values: Floats, weights: Floats) -> Floats:
    """The values less each row's weighted mean."""
    totals = weights.sum(axis=1, keepdims=True).clip(1e-12)
    return np.asarray(values - (weights * values).sum(axis=1, keepdims=True) / totals)


def _solve(levels: Floats, weights: Floats, log_times: Floats) -> Floats:
    """Solve the normal equations for g. Each ln E is a weighted mean, so it is eliminated."""
    weights = weights / weights.sum()
    sample, frame = np.nonzero(weights)
    weight = weights[sample, frame]
    below = levels[sample, frame].astype(np.intp)
    fraction = levels[sample, frame] - below
    neighbours = [(below, 1 - fraction), (below + 1, fraction)]
    time_change = _centred(np.broadcast_to(log_times, levels.shape), weights)[sample, frame]

    matrix = SMOOTHNESS * _roughness()
    target = np.zeros(256)
    sample_sums = np.zeros((len(levels), 256))
    for level, part in neighbours:
        np.add.at(target, level, weight * part * time_change)
        np.add.at(sample_sums, (sample, level), weight * part)
        for other_level, other_part in neighbours:
            np.add.at(matrix, (level, other_level), weight * part * other_part)
    matrix -= sample_sums.T @ (sample_sums / weights.sum(axis=1, keepdims=True).clip(1e-12))
    matrix[MID_GREY, MID_GREY] += 1  # pins the free constant
    return np.asarray(np.linalg.solve(matrix, target))


def _roughness() -> Floats:
    """The quadratic form of the integral of g'' squared, along the logit of the level.

    Against the level itself every real response bends sharply at its toe and shoulder, and a
    penalty there would flatten both. Against the logit, power laws and S-curves bend only gently.
    """
    position = np.log((LEVELS + 1) / (256 - LEVELS))
    gaps = np.diff(position)[:, None]
    slopes = np.diff(np.eye(256), axis=0) / gaps
    bends = np.diff(slopes, axis=0) / np.sqrt((gaps[1:] + gaps[:-1]) / 2)
    return np.asarray(bends.T @ bends)
