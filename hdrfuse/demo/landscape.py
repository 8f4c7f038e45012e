"""The view: sky, mountains and lake. A direction is (x / z, y / z), with y up and z outward."""

import numpy as np

from .shading import Field, colour, mix, noise, ramp

SUN_X, SUN_Y = 0.205, 0.15
SUN_RADIUS = 0.011
SHORE = -0.012

# From far to near: mean height, roughness, rise away from the sun, and the share of haze.
RIDGES = (
    (0.085, 0.014, 0.05, 0.72),
    (0.05, 0.012, 0.10, 0.42),
    (0.018, 0.009, 0.13, 0.2),
    (-0.016, 0.005, 0.11, 0.06),
)


def view(x: Field, y: Field) -> Field:
    radiance = np.empty((3, len(x)), np.float32)
    water = y < SHORE
    radiance[:, water] = _lake(x[water], y[water])
    radiance[:, ~water] = _land_and_sky(x[~water], y[~water])
    return radiance


def _glow(x: Field, y: Field, reach: float) -> Field:
    return np.asarray(np.exp(-np.hypot(x - SUN_X, y - SUN_Y) / reach))


def _sky(x: Field, y: Field) -> Field:
    clear = mix(colour(1.7, 0.72, 0.2), colour(0.75, 0.68, 0.66), ramp(y, 0.05, 0.22))
    clear = mix(clear, colour(0.16, 0.4, 0.9), ramp(y, 0.11, 0.3))
    clear += colour(1.2, 0.6, 0.15) * _glow(x, y, 0.1)

    # The clouds lie on a plane overhead, and are lit where they thin out toward the sun.
    across, along = 0.085 * x / (y + 0.12) + 0.31, 0.13 / (y + 0.12) + 0.1
    density = noise(across, along, 1.7)
    lit = ramp(density - noise(across, along + 0.007, 1.7) - 0.5 * density, -0.9, 0.4)
    sunlit = colour(2.1, 1.05, 0.5) + colour(2.5, 1.5, 0.5) * _glow(x, y, 0.1)
    cloud = mix(colour(0.42, 0.33, 0.42), sunlit, lit)
    sky = mix(clear, cloud, ramp(density, 0.1, 1.2) * ramp(y, 0.06, 0.2))
    disc = ramp(np.hypot(x - SUN_X, y - SUN_Y), 1.2 * SUN_RADIUS, 0.7 * SUN_RADIUS)
    return np.asarray(sky + colour(9, 6, 2.5) * (_glow(x, y, 0.014) + 3 * disc))


def _land_and_sky(x: Field, y: Field) -> Field:
    radiance = _sky(x, y)
    haze = colour(0.36, 0.33, 0.48) + colour(1.5, 0.55, 0.05) * _glow(x, y, 0.13)
    slopes = colour(0.035, 0.06, 0.06) * np.exp(0.25 * noise(2 * x, 3 * y, 1.2))
    for index, (height, roughness, rise, hazy) in enumerate(RIDGES):
        crest = height + roughness * noise(0.4 * x, 0.23 * index + 0.1, 1.8)
        crest += rise * np.abs(x - SUN_X)
        mist = hazy + 0.13 * ramp(crest - y, 0, 0.06)
        radiance = mix(radiance, mix(slopes, haze, mist), ramp(crest - y, -0.0006, 0.0006))
    return radiance


def _lake(x: Field, y: Field) -> Field:
    distance = 1 / (0.02 - y)
    ripple = noise(0.05 * x * distance, 0.17 * distance, 0.9)
    mirrored = SHORE + np.abs((SHORE - y) * (1 + 0.2 * ripple))
    water = _land_and_sky(x + 0.002 * ripple, mirrored) * colour(0.3, 0.38, 0.45)
    path = np.exp(-(((x - SUN_X) / (0.012 - 0.13 * y)) ** 2)) * ramp(ripple, 0.2, 2)
    return np.asarray(water + colour(0.01, 0.03, 0.045) + colour(3, 1.6, 0.5) * path)
