"""Brackets and measures that need no photographs."""

import numpy as np


def radiance(height, width, seed=0):
    """Coloured texture under light that spans nine stops, with a bright window."""
    rng = np.random.default_rng(seed)
    y, x = np.mgrid[:height, :width] / max(height, width)
    stops = 5 * x + np.sin(9 * y) - 5 + 4 * ((abs(x - 0.4) < 0.15) & (abs(y - 0.3) < 0.12))
    texture = 1 + 0.3 * np.sin(70 * x) * np.sin(50 * y) + 0.04 * rng.standard_normal(x.shape)
    tint = 1 + 0.35 * np.sin(np.multiply.outer(6 * x + 4 * y, [1, 1.4, 2.1]) + rng.random(3))
    return (2**stops * texture)[..., None] * tint


def expose(scene, time, dtype=np.uint8):
    value = np.clip(scene * time, 0, 1) ** (1 / 2.2)
    if np.issubdtype(dtype, np.integer):
        value = np.rint(value * np.iinfo(dtype).max)
    return value.astype(dtype)


def bracket(height=96, width=128, times=(0.25, 1, 4), dtype=np.uint8, seed=0):
    scene = radiance(height, width, seed)
    return [expose(scene, time, dtype) for time in times]


def largest_difference(a, b):
    assert a.shape == b.shape
    return np.abs(a.astype(np.float64) - b).max()


def overlap_difference(fuse, frames):
    """The mean difference where the left and right three fifths, fused apart, overlap."""
    width = frames[0].shape[1]
    part = width * 3 // 5
    left = fuse([frame[:, :part] for frame in frames])[:, width - part :]
    right = fuse([frame[:, -part:] for frame in frames])[:, : left.shape[1]]
    return np.abs(left.astype(np.float64) - right).mean()


def psnr(a, b):
    """In decibels, for 8-bit pictures."""
    return 10 * np.log10(255**2 / max(np.mean(np.square(a.astype(np.float32) - b)), 1e-10))


def with_alpha(frame, alpha=None):
    full = np.full(frame.shape[:2], 1 if frame.dtype.kind == "f" else np.iinfo(frame.dtype).max)
    return np.dstack([frame, (full if alpha is None else alpha).astype(frame.dtype)])


def paste(frames, region, patch, spared):
    """Copies of the frames, with the patch in all but one."""
    pasted = [frame.copy() for frame in frames]
    for index, frame in enumerate(pasted):
        if index != spared:
            frame[region] = patch
    return pasted
