"""The colours of stone and tile, by position on the surface in metres."""

import numpy as np

from .shading import Field, colour, fraction, lottery, mix, noise, ramp


def _joint_distance(position: Field, size: float) -> Field:
    return np.asarray((0.5 - np.abs(fraction(position / size) - 0.5)) * size)


def masonry(x: Field, y: Field, length: float, height: float) -> Field:
    """Weathered sandstone blocks in staggered courses."""
    x = x + length * lottery(y / height, np.zeros_like(y))
    block = lottery(x / length, y / height)
    stone = mix(colour(0.52, 0.42, 0.32), colour(0.66, 0.59, 0.5), block)
    u, v = 0.35 * x + block, 0.35 * y + 3 * block
    grain = noise(u, v, 1.2)
    relief = grain - noise(u, v - 0.003, 1.2)
    stone *= np.exp(0.1 * grain + 0.13 * relief + 0.12 * noise(0.12 * x, 0.05 * y))

    edge = np.minimum(_joint_distance(x, length), _joint_distance(y, height)) + 0.003 * grain
    bevel = ramp(edge, 0.03, 0.005) * (0.5 - fraction(y / height))
    return np.asarray(stone * (1 + 0.6 * bevel) * mix(0.42, 1, ramp(edge, 0, 0.01)))


def glazed_tiles(x: Field, y: Field, size: float) -> Field:
    """White tiles, each with a blue rosette, and yellow dots where four meet."""
    u, v = fraction(x / size) - 0.5, fraction(y / size) - 0.5
    radius, corner = np.hypot(u, v), np.hypot(0.5 - np.abs(u), 0.5 - np.abs(v))
    petals = 0.3 + 0.09 * np.cos(8 * np.arctan2(v, u))
    blue, yellow = colour(0.08, 0.22, 0.62), colour(0.8, 0.48, 0.05)
    glaze = mix(colour(0.85, 0.9, 0.95), blue, ramp(radius - petals, 0.02, -0.02))
    glaze = mix(glaze, colour(0.12, 0.42, 0.55), ramp(corner, 0.26, 0.22))
    glaze = mix(glaze, yellow, ramp(np.minimum(radius, corner), 0.13, 0.09))
    edge = np.minimum(_joint_distance(x, size), _joint_distance(y, size))
    wear = (0.8 + 0.25 * lottery(x / size, y / size)) * np.exp(0.1 * noise(0.4 * x, 0.4 * y))
    return np.asarray(glaze * wear * mix(0.45, 1, ramp(edge, 0, 0.006)))


def paving(x: Field, z: Field) -> Field:
    """Terracotta laid on the diagonal, with pale insets at the corners."""
    size = 0.5
    u, v = x + z, z - x
    tile = lottery(u / size, v / size)
    clay = mix(colour(0.36, 0.15, 0.08), colour(0.52, 0.3, 0.17), tile)
    across, along = _joint_distance(u, size), _joint_distance(v, size)
    inset = across + along - 0.09
    clay = mix(clay, colour(0.6, 0.54, 0.44), ramp(inset, 0.004, -0.004))
    edge = np.where(inset < 0, -inset, np.minimum(inset, np.minimum(across, along)))
    clay = mix(colour(0.1, 0.075, 0.06), clay, ramp(edge, 0.001, 0.012))
    return np.asarray(clay * np.exp(0.15 * noise(0.3 * u + tile, 0.3 * v, 1.2)))
