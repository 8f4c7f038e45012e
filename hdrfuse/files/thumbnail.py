"""A tiny grey copy of a picture: enough to tell how bright it is and which scene it shows."""

import numpy as np
from numpy.fft import irfft2, rfft2

from .picture import Pixels
from .pixels import has_colour, white_of

OTHER_SCENE = 0.15  # a likeness below this is what unrelated pictures have
GAMMA = 2.2  # that levels are taken to have

_SIDE = 48  # cells
_SAMPLES = 4  # along each side of a cell
_REACH = 8  # cells by which a hand-held camera may have moved
_VISIBLE = (0.02, 0.98)  # levels outside these are lost in noise or clipped
_WELL_EXPOSED = (0.06, 0.94)  # beyond these, flare and the tone curve's shoulder hide a change
_LEAST_VISIBLE = 0.05  # of the picture
_NOISE = 0.015  # the span of levels in an area that is black
_LEAST_CONTRAST = 0.004
_LEAST_EDGES = 0.025  # of rank; a bare sky or wall has less
_STRONG_EDGE = 0.05  # of rank; stronger ones count little more, so that no single edge decides
_MOST_CHANCE = 0.85  # a picture that matches its own mirror images as well as this proves nothing
_PLAIN_CHANGE = 0.4  # stops in the mean level; less may be all that flare or clipping lets through


def thumbnail(pixels: Pixels) -> Pixels:
    """A square of mean levels from 0 to 1, whatever the picture's shape."""
    count = _SIDE * _SAMPLES
    rows, columns = ((2 * np.arange(count) + 1) * side // (2 * count) for side in pixels.shape[:2])
    green = pixels[rows[:, None], columns, int(has_colour(pixels))]
    levels = np.divide(green, white_of(pixels.dtype), dtype=np.float32).clip(0, 1)
    cells: Pixels = levels.reshape(_SIDE, _SAMPLES, _SIDE, _SAMPLES).mean(axis=1).mean(axis=2)
    return cells[..., None]


def brightening(first: Pixels, second: Pixels) -> float | None:
    """About how many stops brighter the second thumbnail is; None if both are nearly blank.

    Levels of equal rank are compared, so the pictures need not be in line.
    """
    levels = np.sort([first.ravel(), second.ravel()])
    shared = (levels.min(axis=0) > _WELL_EXPOSED[0]) & (levels.max(axis=0) < _WELL_EXPOSED[1])
    if shared.mean() >= _LEAST_VISIBLE:
        before, after = GAMMA * np.log2(levels[:, shared]).mean(axis=1)
        return float(after - before)
    means = levels.mean(axis=1).clip(1 / 255, 254 / 255)
    before, after = np.log2(means / (1 - means))
    return float(after - before) if abs(after - before) > _PLAIN_CHANGE else None


def likeness(first: Pixels, second: Pixels) -> float | None:
    """How well the edges of two thumbnails match, from 0 for chance up to 1.

    None if one of them shows too little to tell.
    """
    dark, bright = sorted((first[..., 0], second[..., 0]), key=np.sum)
    # Ranks are the same at any exposure, once each side has lost what the other has lost.
    black = max(_VISIBLE[0], dark.min() + _NOISE)  # Flare lifts it.
    low, high = float(np.mean(dark < black)), float(np.mean(bright <= _VISIBLE[1]))
    if high - low < _LEAST_VISIBLE or min(dark.std(), bright.std()) < _LEAST_CONTRAST:
        return None
    gain = 1 / (high - low)
    fixed, moving = (_edges(_ranks(cells).clip(low, high) * gain) for cells in (dark, bright))
    if min(fixed.std(), moving.std()) < _LEAST_EDGES:
        return None
    # The simpler a scene, the better anything matches it. Mirror images show by how much.
    match, *mirrored = _best_matches(_with_mirror_images(_evened(fixed)), _evened(moving))
    chance = sorted(mirrored)[1]
    return float((match - chance) / (1 - chance)) if chance < _MOST_CHANCE else None


def differ_in_scene(first: Pixels, second: Pixels) -> bool:
    score = likeness(first, second)
    return score is not None and score < OTHER_SCENE


def _ranks(cells: Pixels) -> Pixels:
    _, places, counts = np.unique(cells, return_inverse=True, return_counts=True)
    ranks: Pixels = (counts.cumsum() - counts)[places.reshape(cells.shape)] / cells.size
    return ranks.astype(np.float32)


def _edges(cells: Pixels) -> Pixels:
    """Slopes across and down, less each row's mean: most scenes are brighter at the top."""
    slopes = np.array([cells[1:-1, 2:] - cells[1:-1, :-2], cells[2:, 1:-1] - cells[:-2, 1:-1]])
    centred: Pixels = slopes - slopes.mean(axis=2, keepdims=True)
    return centred


def _evened(edges: Pixels) -> Pixels:
    evened: Pixels = edges / (np.sqrt(np.sum(edges**2, axis=0)) + _STRONG_EDGE)
    return evened


def _with_mirror_images(edges: Pixels) -> Pixels:
    signs = np.array([(1, 1), (-1, 1), (1, -1), (-1, -1)], np.int8)
    mirrored = np.array([edges[:, ::down, ::across] for across, down in signs])
    turned: Pixels = mirrored * signs[..., None, None]
    return turned


def _best_matches(patterns: Pixels, edges: Pixels) -> Pixels:
    """Each pattern's highest normalised correlation with the edges, at any shift within reach."""
    side, shifts = edges.shape[-1], np.arange(-_REACH, _REACH + 1)
    padded = (side + _REACH,) * 2
    spectra = rfft2(patterns, padded).conj() * rfft2(edges, padded)
    products = irfft2(spectra.sum(axis=1))[:, shifts[:, None], shifts]
    places = np.arange(side) + shifts[:, None]
    overlap = ((places >= 0) & (places < side)).astype(np.float32)  # of a pattern, at each shift
    energy = overlap @ np.sum(patterns**2, axis=1) @ overlap.T
    energy *= overlap[::-1] @ np.sum(edges**2, axis=0) @ overlap[::-1].T
    best: Pixels = np.max(products / np.sqrt(energy + 1e-9), axis=(1, 2))
    return best
