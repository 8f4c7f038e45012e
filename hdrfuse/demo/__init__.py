"""A drawn scene for the demo: a shaded loggia that looks out on a lake at sunset."""

import numpy as np

from .loggia import trace
from .shading import Field
from .vine import paint_vine

WIDTH, HEIGHT = 900, 600
OVERSAMPLING = 2
BAND_ROWS = 50
FOCAL_LENGTH = 0.74  # in picture widths
HORIZON = 0.56  # in picture heights, from the top
YAW = 0.2  # radians to the right


def draw_scene() -> Field:
    """The scene's linear RGB radiance, HEIGHT x WIDTH x 3."""
    width, height = WIDTH * OVERSAMPLING, HEIGHT * OVERSAMPLING
    across = (np.arange(width) - width / 2) / (FOCAL_LENGTH * width)
    up = (HORIZON * height - 0.5 - np.arange(height)) / (FOCAL_LENGTH * width)
    forward = np.cos(YAW) - across * np.sin(YAW)
    slope_x = np.tile((np.sin(YAW) + across * np.cos(YAW)) / forward, BAND_ROWS).astype(np.float32)

    radiance = np.empty((height, width, 3), np.float32)
    for top in range(0, height, BAND_ROWS):
        slope_y = (up[top : top + BAND_ROWS, None] / forward).astype(np.float32).ravel()
        radiance[top : top + BAND_ROWS] = trace(slope_x, slope_y).T.reshape(-1, width, 3)
    paint_vine(radiance)

    # Averaging logarithms keeps an edge against the sky smooth at every exposure.
    blocks = np.log(radiance.clip(1e-4)).reshape(HEIGHT, OVERSAMPLING, WIDTH, OVERSAMPLING, 3)
    return np.asarray(np.exp(blocks.mean(axis=1).mean(axis=2)))
