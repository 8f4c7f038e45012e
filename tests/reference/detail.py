"""The detail method in plain NumPy, as docs/detail.md describes it. Samples are 0..1."""

import math
from typing import NamedTuple

import numpy as np

from tests.reference.paper import gradient, solve

CELL = 8
SUBJECT_CELLS, TOP_CELLS = 6144, 1024
TO_YCC = np.array([[0.299, 0.587, 0.114], [-0.299, -0.587, 0.886], [0.701, -0.587, -0.114]])
TO_YCC /= [[1], [1.772], [1.402]]
TO_RGB = np.linalg.inv(TO_YCC)


class Layer(NamedTuple):
    low: np.ndarray
    weights: np.ndarray
    given: np.ndarray


class Lighting:
    def __init__(self, balance, reach):
        def between(*values):
            return np.interp(balance, (-1, 0, 1), values)

        self.of_brightest = between(0.5, 0.66, 0.8)
        self.footroom = between(0.1, 0.235, 0.33)
        self.headroom = between(0.06, 0.152, 0.21)
        self.thin_step = between(0.02, 0.02, 0.05)
        self.equality = between(1, 0.4, 1)
        self.greying = between(0, 0, 1)
        self.anchor = 2 ** between(-6, -4.5, 2.7) / (reach + 1e-9)
        self.border_anchor = between(0, 0, 0.4) * balance**2


def with_margin(grid, wrap):
    for axis, wraps in ((-1, wrap != "none"), (-2, wrap == "both")):
        around = np.arange(-1, grid.shape[axis] + 1)
        grid = grid.take(around, axis, mode="wrap" if wraps else "clip")
    return grid


def neighbours(grid, wrap):
    g = with_margin(grid, wrap)
    return np.stack([g[..., 1:-1, :-2], g[..., 1:-1, 2:], g[..., :-2, 1:-1], g[..., 2:, 1:-1]])


def mean_square_step(grid, wrap):
    return ((neighbours(grid, wrap) - grid) ** 2).mean(0)


def mean_of_nine(grid, wrap):
    g = with_margin(grid, wrap)
    rows = g[..., :-2, :] + g[..., 1:-1, :] + g[..., 2:, :]
    return (rows[..., :-2] + rows[..., 1:-1] + rows[..., 2:]) / 9


def resample(grid, shape, wrap):
    def matrix(to, source):
        extent = max(source / to, 1)
        starts = (np.arange(to) + 0.5) * source / to - extent / 2
        return np.diff((np.arange(-1, source + 2) - starts[:, None]).clip(0, extent)) / extent

    down, across = map(matrix, shape, grid.shape[-2:])
    return down @ with_margin(grid, wrap) @ across.T


def pyramid(means, wrap):
    def shrink(grid, share):
        return resample(grid, [max(int(n * share**0.5 + 0.5), 1) for n in grid.shape[1:]], wrap)

    layers = [means]
    while (excess := means[0].size / SUBJECT_CELLS) > 1.5:
        means = shrink(means, excess ** (-1 / max(round(math.log(excess, 4)), 1)))
        layers.append(means)
    return [*layers, shrink(means, min(TOP_CELLS / means[0].size, 1))]


def usability(means):
    return (20 * means * (1 - means) - 1).clip(0, 1)


def find_weights(means, steps, votes, wrap):
    energy = steps + 0.012**2 * votes + 1e-15
    shares = energy**2 * (usability(means) + 0.02)
    shares = mean_of_nine(shares / shares.sum(0), wrap)
    return shares * (np.sqrt(energy).max(0) / (shares * np.sqrt(energy)).sum(0)).clip(1, 1.2)


def clearances(darkest, brightest, light):
    """How far a well-lit cell is from black, and from white."""
    from_black = np.minimum(light.of_brightest * brightest, light.footroom)
    return from_black, np.minimum(0.6 * (1 - darkest), light.headroom)


def find_bounds(means, presence, votes, light):
    middle = np.average(means, 0, votes)
    levels = middle + presence * (means - middle)
    darkest, brightest = levels.min(0), levels.max(0)
    from_black, from_white = clearances(darkest, brightest, light)
    firm = 0.65 * min((55 / middle.size**0.5) ** 0.5, 1)
    return np.maximum(darkest, firm * from_black), np.minimum(brightest, 1 - firm * from_white)


def find_base(means, presence, votes, bounds, light):
    crowd = (presence * (1 - abs(means[:, None] - means) / 0.1).clip(0)).sum(1).clip(1)
    well_exposed, plain = (np.average(means, 0, v / crowd) for v in (votes, presence))
    choice = 2 * (bounds[1] - bounds[0])
    to_grey = (0.6 - plain) * choice / (1 + choice)
    return well_exposed + light.equality * (plain - well_exposed) + light.greying * to_grey


def find_anchor(shape, light, wrap):
    anchor = np.full(shape, light.anchor / math.prod(shape))
    for end in (0, -1):
        anchor[:, end] += light.border_anchor * (wrap == "none")
        anchor[end] += light.border_anchor * (wrap != "both")
    return anchor


def find_lift(guess, light, wrap):
    thin_step = light.thin_step * max(2700 / guess.size, 1) ** 4
    steps = (neighbours(guess, wrap) - guess) ** 2
    return 0.14 / (1 + (steps[:2].min(0) + steps[2:].min(0)) / thin_step**2)


def fit(layers, trust, light, wrap):
    """Solves layers[0], by way of the smaller ones after it."""
    means, shape = layers[0], layers[0].shape[1:]
    side = math.sqrt(math.prod(shape))
    presence = np.maximum(usability(means), trust[:, None, None])
    votes = presence * ((4 * means * (1 - means)) ** 2 + 1e-4)
    steps = presence * mean_square_step(means, wrap)
    contrast = steps.max(0)
    bounds = find_bounds(means, presence, votes, light)

    def weights_after(given):
        kept = 1 - given * contrast / (contrast + 0.05**2)
        return kept * find_weights(means, steps, votes, wrap)

    if len(layers) == 1:
        weights = weights_after(0)
        guess = find_base(means, presence, votes, bounds, light).clip(*bounds)
        anchor, lift = find_anchor(shape, light, wrap), find_lift(guess, light, wrap)
        momentum, sweeps = side / (side + 1.5), 5 * int(side) + 8
    else:
        above = fit(layers[1:], trust, light, wrap)
        weights = weights_after(resample(above.given, shape, wrap))
        detail = (weights * (means - resample(layers[1], shape, wrap))).sum(0)
        guess = (resample(above.low, shape, wrap) + detail).clip(*bounds)
        anchor, lift, momentum, sweeps = 0, 0, 0.5, 4
    if len(layers) == 2:
        lift, momentum, sweeps = find_lift(guess, light, wrap), 0.65, int(side) // 3 + 1

    def on_edges(grid):
        return (grid + neighbours(grid, wrap)) / 2

    cell_stiffness = 0.0012 + 1 / (1 + contrast / 0.015**2)
    stiffness = on_edges(cell_stiffness)
    total = anchor + stiffness.sum(0)
    wanted = (on_edges(weights) * (means - neighbours(means, wrap))).sum(1)
    from_black, from_white = clearances(*bounds, light)
    low = earlier = guess
    for _ in range(sweeps):
        best = (anchor * guess + (stiffness * (neighbours(low, wrap) + wanted)).sum(0)) / total
        best += (best.clip(from_black, 1 - from_white) - best) * lift / (lift + total)
        change = 0.9 * (best - low) + momentum * (low - earlier)
        low, earlier = (low + change).clip(*bounds), low
    given = (1 - np.sqrt((mean_square_step(low, wrap) + 0.04**2) / (contrast + 0.04**2))).clip(0)
    given *= np.minimum(mean_of_nine(mean_of_nine(cell_stiffness, wrap), wrap) / 0.12, 1)
    return Layer(low, weights_after(given), given)


def finish(luma, ycc):
    """RGB from the blended luminance and the frames' Y, Cb and Cr."""
    y, cb, cr = np.moveaxis(ycc, -1, 0)
    room = np.maximum(0.97 - y - 1.5 * np.maximum(cb, cr), 0.002)
    say = y * room * (cb**2 + cr**2 + 0.02**2) + 1e-12
    own = (say[..., None] * ycc).sum(0) / say.sum(0)[..., None]

    bottom, top = np.minimum(0.75 * own[..., 0], 0.14), np.maximum(own[..., 0], 0.95)
    excess = luma - luma.clip(bottom, top)
    room = np.maximum(np.where(excess > 0, 1 - top, bottom), 1e-9)
    luma = luma.clip(bottom, top) + excess * room / (abs(excess) + room)

    tint = own[..., 1:] @ TO_RGB[:, 1:].T
    in_gamut = np.minimum((1 - luma) / (tint.max(-1) + 1e-9), luma / (1e-9 - tint.min(-1)))
    scale = np.minimum(in_gamut, (luma + 0.15) / (own[..., 0] + 0.15)).clip(0, 1.3)
    return luma[..., None] + scale[..., None] * tint


def cell_means(lumas):
    for axis in (1, 2):
        starts = np.arange(0, lumas.shape[axis], CELL)
        sizes = np.add.reduceat(np.ones_like(lumas), starts, axis)
        lumas = np.add.reduceat(lumas, starts, axis) / sizes
    return lumas


def needs_exact(weights, means):
    steps = ((gradient(weights, axis) * gradient(means, axis)).sum(0)[:-1, :-1] for axis in (1, 2))
    crossings = sum(step**2 for step in steps)
    return crossings.sum() > 3e-4 * crossings.size


def fuse(frames, *, exact=False, lam=None, balance=0, wrap="none"):
    """Fuses RGB frames. An axis that wraps must be a whole number of cells long."""
    ycc = np.asarray(frames, float) @ TO_YCC.T
    height, width = ycc.shape[1:3]
    layers = pyramid(cell_means(ycc[..., 0]), wrap)
    usable = usability(layers[-1]).sum((1, 2))
    trust = np.minimum((10 * usable + 0.1) / (usable.max() + 0.1), 1)
    light = Lighting(balance, 1 / 3 if lam is None else lam / (width * height))
    cells = fit(layers, trust, light, wrap)

    def up(grid):
        return resample(grid, np.multiply(cells.low.shape, CELL), wrap)[..., :height, :width]

    weights, details = up(cells.weights), ycc[..., 0] - up(layers[0])
    if exact or (height * width <= 2**21 and needs_exact(cells.weights, layers[0])):
        grad_y, grad_x = ((weights * gradient(details, axis)).sum(0) for axis in (1, 2))
        return finish(up(cells.low) + solve(details.mean(0), grad_x, grad_y, 256, wrap), ycc)
    return finish(up(cells.low) + (weights * details).sum(0), ycc)
