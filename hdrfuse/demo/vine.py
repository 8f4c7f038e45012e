"""A flowering vine, painted leaf by leaf over the finished picture."""

import numpy as np

from .shading import Field

LEAF, BLOSSOM = (0.009, 0.016, 0.0055), (0.05, 0.008, 0.02)
LEAF_LENGTH = 0.0075  # from the middle to the tip, in picture widths

# Where strands hang from the top edge: centre, spread and greatest length, in picture widths.
CLUMPS = (
    (0.03, 0.05, 0.36),
    (0.2, 0.09, 0.12),
    (0.36, 0.03, 0.26),
    (0.78, 0.08, 0.12),
    (0.98, 0.03, 0.3),
)
STRANDS_PER_CLUMP = 22
LEAF_SPACING = 0.0045


def paint_vine(radiance: Field) -> None:
    random = np.random.RandomState(3)
    for strand in range(STRANDS_PER_CLUMP):
        daylight = 0.35 + 0.9 * strand / STRANDS_PER_CLUMP  # later strands hang in front
        for centre, spread, length in CLUMPS:
            offset = random.normal()
            drops = np.arange(0, length * random.uniform(0.3, 1) / (1 + offset**2), LEAF_SPACING)
            sway = centre + spread * offset + np.cumsum(random.normal(0, 0.002, len(drops)))
            for x, y in zip(sway, drops, strict=True):
                in_bloom = np.sin(70 * x + strand) * np.sin(60 * y + 2 * strand) > 0.45
                tint = np.array(BLOSSOM if in_bloom else LEAF) * random.lognormal(
                    0, (0.3, 0.2, 0.2)
                )
                size = LEAF_LENGTH * random.uniform(0.6, 1.1) * (0.7 if in_bloom else 1)
                centre_xy = random.normal((x, y), 0.004)
                tint *= daylight * random.lognormal(0, 0.3)
                _paint_leaf(radiance, centre_xy, size, random.normal(np.pi / 2, 0.9), tint)


def _paint_leaf(radiance: Field, centre: Field, size: float, angle: float, tint: Field) -> None:
    width = radiance.shape[1]
    x, y, reach = centre[0] * width, centre[1] * width, size * width
    left, top = max(0, int(x - reach)), max(0, int(y - reach))
    patch = radiance[top : max(0, int(y + reach) + 1), left : max(0, int(x + reach) + 1)]
    right = (np.arange(patch.shape[1]) + left - x) / reach
    down = (np.arange(patch.shape[0])[:, None] + top - y) / reach
    along = right * np.cos(angle) + down * np.sin(angle)
    across = down * np.cos(angle) - right * np.sin(angle)
    inside = np.abs(across) < 0.55 * (1 - along**2) * (1 - 0.35 * along)
    fold = 1 + 0.3 * along + 0.2 * np.sign(across)
    patch[inside] = fold[inside][:, None] * tint
