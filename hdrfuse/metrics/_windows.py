"""Statistics of 11x11 windows at several scales, a tile at a time so that memory is bounded."""

from collections.abc import Callable, Iterator

import numpy as np

from ._pictures import Floats, Picture

WINDOW = 11
_TILE = 64  # windows along a tile's side
_SPAN = _TILE + WINDOW - 1  # the samples under them

Region = tuple[slice, slice]


class Window:
    """A separable window. Products with a banded matrix are NumPy's quickest way to slide it."""

    def __init__(self, taps: Floats) -> None:
        self._band = np.zeros((_SPAN, _TILE))
        for column in range(_TILE):
            self._band[column : column + WINDOW, column] = taps / taps.sum()

    def mean(self, tiles: Floats) -> Floats:
        """The weighted mean of every window that lies wholly inside the last two axes."""
        down, across = (self._band[:side, : side - WINDOW + 1] for side in tiles.shape[-2:])
        return down.T @ tiles @ across


BOX = Window(np.ones(WINDOW))
GAUSSIAN = Window(np.exp(-0.5 * ((np.arange(WINDOW) - WINDOW // 2) / 1.5) ** 2))


def smallest_side(scales: int) -> int:
    """The shortest side that still holds a window at the last of so many scales."""
    return ((WINDOW - 1) << (scales - 1)) + 1


def tile_at_scale(grey: Floats, scale: int) -> Floats:
    """Halves `scale` times by 2x2 means, and takes off the mean to keep the moments precise."""
    for _ in range(scale):
        if grey.shape[0] % 2 or grey.shape[1] % 2:
            grey = np.pad(grey, [(0, side % 2) for side in grey.shape], mode="edge")
        rows = grey[::2] + grey[1::2]
        grey = (rows[:, ::2] + rows[:, 1::2]) / 4
    return grey - float(grey.mean())


def mean_over_windows(
    picture: Picture, scale: int, score: Callable[[Region, int], Floats]
) -> float:
    """Averages `score`, which rates each window in a region of the full-size picture."""
    total, count = 0.0, 0
    for rows in _spans(picture.shape[0], scale):
        for columns in _spans(picture.shape[1], scale):
            values = score((rows, columns), scale)
            total += float(values.sum())
            count += values.size
    # A negative mean (an inverted picture) has no fractional power.
    return max(total / count, 0.0)


def _spans(side: int, scale: int) -> Iterator[slice]:
    reduced = -(-side >> scale)
    for start in range(0, reduced - WINDOW + 1, _TILE):
        yield slice(start << scale, (start + _SPAN) << scale)
