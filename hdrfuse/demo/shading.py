"""Noise and blending. A field holds a value for each of N points; a colour field is 3xN."""

from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

Field = NDArray[Any]

TILE = 512


def colour(red: float, green: float, blue: float) -> Field:
    return np.array([[red], [green], [blue]], np.float32)


def mix(start: Field | float, end: Field | float, amount: Field) -> Field:
    return np.asarray(start + (end - start) * amount)


def ramp(value: Field, low: Field | float, high: Field | float) -> Field:
    """A smooth step from 0 at `low` to 1 at `high`."""
    part = ((value - low) / (high - low)).clip(0, 1)
    return np.asarray(part * part * (3 - 2 * part))


def fraction(value: Field) -> Field:
    return np.asarray(value - np.floor(value))


def lottery(column: Field, row: Field) -> Field:
    """A number in 0..1 that is constant over each whole-numbered cell."""
    return fraction(97 * _tile(1.0)[_index(np.floor(column) * 37, np.floor(row) * 59)])


def noise(x: Field, y: Field | float, smoothness: float = 1.5) -> Field:
    """Fractal noise of deviation 1 and period 1, whose amplitude is frequency ** -smoothness."""
    tile = _tile(smoothness)
    x, y = x * TILE, np.asarray(y * TILE, np.float32)
    left, top = np.floor(x), np.floor(y)
    upper, lower = (
        mix(tile[_index(left, row)], tile[_index(left + 1, row)], x - left)
        for row in (top, top + 1)
    )
    return mix(upper, lower, y - top)


def _index(column: Field, row: Field) -> Field:
    return np.asarray((row.astype(np.intp) & TILE - 1) * TILE + (column.astype(np.intp) & TILE - 1))


@cache
def _tile(smoothness: float) -> Field:
    # The legacy generator's stream is frozen, so every NumPy version draws the same scene.
    white = np.random.RandomState(7).standard_normal((TILE, TILE))
    frequency = np.hypot(np.fft.fftfreq(TILE)[:, None], np.fft.rfftfreq(TILE)) * TILE
    gain = np.where(frequency > 0, np.hypot(frequency, 4) ** -smoothness, 0)
    tile = np.fft.irfft2(np.fft.rfft2(white) * gain)
    return np.asarray(tile / tile.std(), np.float32).ravel()
