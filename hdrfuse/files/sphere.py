"""Evening out the poles of an equirectangular picture, where a whole row is a single point."""

from collections.abc import Sequence

import numpy as np

from .picture import Pixels
from .pixels import has_alpha, has_colour, white_of

_REACH = 0.25  # of the height: the correction is gone at 45 degrees from the pole
_EVEN = 0.02  # of white: the most that a pole's row varies by in a frame, as a standard deviation
_ROWS_AT_ONCE = 64


def even_poles(fused: Pixels, frames: Sequence[Pixels], gain_map: Pixels | None = None) -> None:
    """Makes the top and the bottom row uniform in place, if they are so in every frame."""
    for way in (1, -1):
        if all(_is_even(frame[::way][0]) for frame in frames):
            _even_top(fused[::way, :, : 3 if has_colour(fused) else 1], white_of(fused.dtype))
            if gain_map is not None:
                _even_top(gain_map[::way, :, None], gain_map.max())


def _is_even(row: Pixels) -> bool:
    white = white_of(row.dtype)
    is_opaque = not has_alpha(row[None]) or row[:, -1].min() == white
    return bool(is_opaque and row.std(axis=0).max() <= _EVEN * white)


def _even_top(colours: Pixels, largest: float) -> None:
    """Takes away the top row's unevenness, and less of it from each row below.

    As in a harmonic function, k waves around the pole fade as exp(-k * angle from the pole), so
    that noise in the top row leaves no streaks.
    """
    height, width = colours.shape[:2]
    waves = np.fft.rfft(colours[0].T).astype(np.complex64)
    waves[:, 0] = 0
    reach = max(round(_REACH * height), 1)
    for top in range(0, reach, _ROWS_AT_ONCE):
        rows = np.arange(top, min(top + _ROWS_AT_ONCE, reach))[:, None, None]
        fade = np.exp(-np.arange(waves.shape[1]) * 2 * np.pi * rows / width)
        fade *= np.cos(np.pi / 2 * rows / reach) ** 2
        band = colours[top : top + len(rows)]
        evened = band - np.fft.irfft(waves * fade.astype(np.float32), width).swapaxes(1, 2)
        if top == 0:  # Rounding must not split a mean that lies midway between two levels.
            evened[0] = evened[0].mean(axis=0)
        evened = evened.clip(0, largest)
        band[:] = evened if colours.dtype.kind == "f" else np.rint(evened)
