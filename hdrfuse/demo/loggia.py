"""The building, traced ray by ray. Lengths are in metres, with the eye at x = z = 0."""

import numpy as np

from .landscape import SUN_X, SUN_Y, view
from .materials import glazed_tiles, masonry, paving
from .shading import Field, colour, fraction, mix, noise, ramp

EYE_HEIGHT = 1.3
WALL_NEAR, WALL_FAR = 4.6, 5.0
BAY = 2.35  # from one arch to the next
ARCH_X, ARCH_RADIUS, ARCH_SPRING = 1.0, 0.78, 2.1
RING = 0.24  # the width of the stones around an arch
TILE_SIZE = 0.2
TILES_TOP = 4 * TILE_SIZE
RAIL_HEIGHT, BAR_SPACING = 0.8, 0.13

SUNLIGHT = colour(0.5, 0.34, 0.17)
SKYLIGHT = colour(0.1, 0.095, 0.11)
BOUNCE = colour(0.043, 0.038, 0.034)


def trace(slope_x: Field, slope_y: Field) -> Field:
    """The radiance seen along each direction."""

    def opening_at(z: float) -> Field:
        return _opening(slope_x * z, EYE_HEIGHT + slope_y * z)

    floor = EYE_HEIGHT + slope_y * WALL_FAR < 0
    wall = (EYE_HEIGHT + slope_y * WALL_NEAR >= 0) & (opening_at(WALL_NEAR) < 0)
    floor &= ~wall
    reveal = ~wall & ~floor & (opening_at(WALL_FAR) < 0)
    outside = ~(floor | wall | reveal)

    radiance = np.empty((3, len(slope_x)), np.float32)
    for hit, shade in ((floor, _floor), (wall, _wall), (reveal, _reveal), (outside, _outside)):
        radiance[:, hit] = shade(slope_x[hit], slope_y[hit])
    return radiance


def _from_arch_centre(x: Field) -> Field:
    return (fraction((x - ARCH_X) / BAY + 0.5) - 0.5) * BAY


def _opening(x: Field, y: Field) -> Field:
    """The distance to the nearest arch's outline, positive inside it."""
    return np.asarray(ARCH_RADIUS - np.hypot(_from_arch_centre(x), (y - ARCH_SPRING).clip(0)))


def _railing(x: Field, y: Field) -> Field:
    """The distance to the ironwork: two rails with rings between them, over upright bars."""
    across = (fraction(_from_arch_centre(x) / BAR_SPACING) - 0.5) * BAR_SPACING
    lower_rail = RAIL_HEIGHT - BAR_SPACING
    bars = np.hypot(across, (y - lower_rail).clip(0)) - 0.006
    rings = np.abs(np.hypot(across, y - RAIL_HEIGHT + BAR_SPACING / 2) - BAR_SPACING / 2) - 0.004
    rails = np.minimum(np.abs(y - RAIL_HEIGHT - 0.008) - 0.014, np.abs(y - lower_rail) - 0.007)
    return np.asarray(np.minimum(np.minimum(bars, rings), rails))


def _clear_path(
    x: Field, z: Field, slope_x: Field | float, rise: Field | float, blur: float
) -> Field:
    """How much of a beam from the floor gets out. `blur` is the beam's spread in radians."""
    clear = np.ones_like(x)
    for face in (WALL_NEAR, WALL_FAR):
        run = (face - z).clip(1e-3)
        at = (x + slope_x * run, rise * run)
        clear *= ramp(_opening(*at), -blur * run, blur * run)
    return clear * ramp(_railing(*at), -blur * run - 0.004, blur * run)


def _outside(slope_x: Field, slope_y: Field) -> Field:
    iron = _railing(slope_x * WALL_FAR, EYE_HEIGHT + slope_y * WALL_FAR) < 0
    return np.where(iron, 0.15 * BOUNCE, view(slope_x, slope_y))


def _floor(slope_x: Field, slope_y: Field) -> Field:
    z = -EYE_HEIGHT / slope_y
    x = slope_x * z
    depth = (WALL_NEAR - z).clip(0)
    sky = ramp(_opening(x, z * 0), -0.1 - depth, 0.2 + depth) / (1 + depth**2)
    light = BOUNCE * mix(0.5, 1.1, ramp(depth, 0, 0.6)) + SKYLIGHT * sky
    light += SUNLIGHT * _clear_path(x, z, SUN_X, SUN_Y, 0.006)
    uneven = noise(0.4 * x, 0.4 * z, 1.2)
    sheen = _clear_path(x, z, slope_x + 0.012 * uneven, -slope_y, 0.06)
    surface = paving(x, z)
    return np.asarray(surface * light + SKYLIGHT * surface[0] * sheen * (0.45 + 0.05 * uneven))


def _wall(slope_x: Field, slope_y: Field) -> Field:
    x, y = slope_x * WALL_NEAR, EYE_HEIGHT + slope_y * WALL_NEAR
    margin = -_opening(x, y)
    surface = masonry(x, y, 0.46, 0.21)
    ring = (margin < RING) & (y > ARCH_SPRING)
    along_arch = np.arctan2(y - ARCH_SPRING, _from_arch_centre(x))[ring] * ARCH_RADIUS
    surface[:, ring] = 1.15 * masonry(margin[ring], along_arch, 100, np.pi * ARCH_RADIUS / 13)
    surface *= np.where(y > ARCH_SPRING, mix(0.45, 1, ramp(np.abs(margin - RING), 0, 0.014)), 1)
    tiled = y < TILES_TOP
    surface[:, tiled] = glazed_tiles(_from_arch_centre(x[tiled] + BAY / 2), y[tiled], TILE_SIZE)

    light = BOUNCE * mix(1.3, 0.85, ramp(y, 0.6, 4)) * mix(0.55, 1, ramp(y, 0, 0.3))
    worn_edge = ramp(margin + 0.005 * noise(0.5 * x, 0.5 * y), 0.025, 0)
    return np.asarray(surface * (light + 0.6 * SKYLIGHT * worn_edge))


def _reveal(slope_x: Field, slope_y: Field) -> Field:
    """The inner face of an arch, which the sun grazes."""
    near, far = (_opening(slope_x * z, EYE_HEIGHT + slope_y * z) for z in (WALL_NEAR, WALL_FAR))
    depth = near / (near - far)
    z = mix(WALL_NEAR, WALL_FAR, depth)
    across, y = _from_arch_centre(slope_x * z), EYE_HEIGHT + slope_y * z
    above = (y - ARCH_SPRING).clip(0)
    along = np.minimum(y, ARCH_SPRING) + ARCH_RADIUS * np.arctan2(above, np.abs(across))
    facing_sun = (-(across * SUN_X + above * SUN_Y) / ARCH_RADIUS).clip(0)
    light = BOUNCE + SKYLIGHT * (0.5 + depth) + 3 * SUNLIGHT * facing_sun
    return np.asarray(masonry(z, along, 0.9, 0.21) * light)
