"""A tiny grey copy of a picture: enough to tell how bright it is and which scene it shows."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .picture import Pixels
from .pixels import has_colour, white_of

_SIDE = 48  # cells
_SAMPLES = 4  # along each side of a cell
_REACH = 8  # cells by which a hand-held camera may have moved
_VISIBLE = (0.02, 0.98)  # levels outside these are lost in noise or clipped
_LEAST_VISIBLE = 0.1  # of the picture
_LEAST_CONTRAST = 0.004
_LEAST_EDGES = 0.025  # of rank; a bare sky or wall has less
_SAME_SCENE = 0.3


def thumbnail(pixels: Pixels) -> Pixels:
    """A square of mean levels from 0 to 1, whatever the picture's shape."""
    count = _SIDE * _SAMPLES
    rows, columns = ((2 * np.arange(count) + 1) * side // (2 * count) for side in pixels.shape[:2])
    green = pixels[rows[:, None], columns, int(has_colour(pixels))]
    levels = np.divide(green, white_of(pixels.dtype), dtype=np.float32).clip(0, 1)
    cells: Pixels = levels.reshape(_SIDE, _SAMPLES, _SIDE, _SAMPLES).mean(axis=1).mean(axis=2)
    return cells[..., None]


def likeness(first: Pixels, second: Pixels) -> float | None:
    """How well the edges of two thumbnails match, up to 1; None if one shows too little to tell."""
    dark, bright = sorted((first[..., 0], second[..., 0]), key=np.mean)
    # Ranks are the same at any exposure, once each side has lost what the other has lost.
    low, high = np.mean(dark < _VISIBLE[0]), np.mean(bright <= _VISIBLE[1])
    if high - low < _LEAST_VISIBLE or min(dark.std(), bright.std()) < _LEAST_CONTRAST:
        return None
    fixed, moving = (_edges(_ranks(cells).clip(low, high)) for cells in (dark, bright))
    fixed = fixed[_REACH:-_REACH, _REACH:-_REACH]
    if min(fixed.std(), moving.std()) < _LEAST_EDGES:
        return None
    shifted = sliding_window_view(moving, fixed.shape)[:, :, 0]
    energy = np.einsum("yxijk,yxijk->yx", shifted, shifted) * np.sum(fixed**2)
    return float(np.max(np.einsum("yxijk,ijk->yx", shifted, fixed) / np.sqrt(energy + 1e-9)))


def differ_in_scene(first: Pixels, second: Pixels) -> bool:
    score = likeness(first, second)
    return score is not None and score < _SAME_SCENE


def _ranks(cells: Pixels) -> Pixels:
    return np.searchsorted(np.sort(cells, axis=None), cells) / cells.size


def _edges(cells: Pixels) -> Pixels:
    """Slopes across and down, less their mean: most scenes are brighter at the top."""
    slopes = np.dstack([cells[1:-1, 2:] - cells[1:-1, :-2], cells[2:, 1:-1] - cells[:-2, 1:-1]])
    centred: Pixels = slopes - slopes.mean(axis=1, keepdims=True)
    return centred
