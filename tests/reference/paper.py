"""The paper's fusion at full resolution, a function for each stage."""

import numpy as np

TO_YCC = np.array(
    [
        [0.299, 0.587, 0.114],
        [-0.299 / 1.772, -0.587 / 1.772, 0.5],
        [0.5, -0.587 / 1.402, -0.114 / 1.402],
    ]
)
WRAPPED = {"none": (False, False), "horizontal": (False, True), "both": (True, True)}


def levels(luma):
    """Luminance as 0..255, with halves rounded up."""
    return np.floor(luma * 255 + 0.5 + 1e-4).astype(int)


def three_means(histogram):
    """The first levels of the normal and the bright cluster, by trying every pair."""
    count = np.concatenate([[0], np.cumsum(histogram)])
    total = np.concatenate([[0], np.cumsum(histogram * np.arange(256.0))])

    def gain(start, end):
        return (total[end] - total[start]) ** 2 / np.maximum(count[end] - count[start], 1)

    a, b = np.ogrid[:257, :257]
    score = np.where(a <= b, gain(0, a) + gain(a, b) + gain(b, 256), -1)
    return np.unravel_index(score.argmax(), score.shape)


def label(luma):
    level = levels(luma)
    return np.digitize(level, three_means(np.bincount(level.ravel(), minlength=256)))


def reduce(plane, cell=8):
    """Block means; the last block of a row or column may be smaller."""
    for axis, size in enumerate(plane.shape):
        starts = np.arange(0, size, cell)
        sizes = np.expand_dims(np.diff(starts, append=size), 1 - axis)
        plane = np.add.reduceat(plane, starts, axis) / sizes
    return plane


def enlarge(cells, shape, wrap="none", cell=8):
    """Bilinear, with centres aligned. On a wrapped axis both ends meet at one value."""
    for size, wrapped in zip(shape, WRAPPED[wrap], strict=True):
        padded = np.concatenate([cells[:1], cells, cells[:1] if wrapped else cells[-1:]])

        def sample(position, padded=padded):
            index, part = np.divmod(np.asarray(position) / cell + 0.5, 1)
            index, part = index.astype(int), part[:, None]
            return padded[index] * (1 - part) + padded[index + 1] * part

        if wrapped and len(cells) > 1:
            padded[0] = 2 * sample([size])[0] - cells[0]
        cells = sample(np.arange(size) + 0.5).T
    return cells


def box(plane, radius, wrap="none"):
    for wrapped in WRAPPED[wrap]:
        padded = np.pad(plane, [(radius, radius), (0, 0)], "wrap" if wrapped else "edge")
        plane = np.mean([padded[i : i + len(plane)] for i in range(2 * radius + 1)], axis=0).T
    return plane


def guided_filter(guide, source, radius=1, eps=1.0, wrap="none"):
    def mean(plane):
        return box(plane, radius, wrap)

    covariance = mean(guide * source) - mean(guide) * mean(source)
    slope = covariance / (mean(guide * guide) - mean(guide) ** 2 + eps)
    return mean(slope) * guide + mean(mean(source) - slope * mean(guide))


def gradient(plane, axis):
    return np.roll(plane, -1, axis) - plane


def solve(base, grad_x, grad_y, lam, wrap="none"):
    """The paper's closed form; an axis that does not wrap is mirrored first."""
    right = base.copy()
    for axis, grad in enumerate([grad_y, grad_x]):
        grad = grad.copy()
        if not WRAPPED[wrap][axis]:
            grad.swapaxes(0, axis)[-1] = 0
        right += lam * (np.roll(grad, 1, axis) - grad)
    for axis, wrapped in enumerate(WRAPPED[wrap]):
        if not wrapped:
            right = np.concatenate([right, np.flip(right, axis)], axis)
    down, across = (2 - 2 * np.cos(2 * np.pi * np.arange(n) / n) for n in right.shape)
    spectrum = np.fft.fft2(right) / (1 + lam * (down[:, None] + across))
    return np.fft.ifft2(spectrum).real[: base.shape[0], : base.shape[1]]


def merge_chroma(rgb):
    saturation = np.linalg.norm(rgb - rgb.mean(-1, keepdims=True), axis=-1, keepdims=True) + 1e-30
    return (saturation * (rgb @ TO_YCC[1:].T)).sum(0) / saturation.sum(0)


def fuse(frames, lam=None, radius=1, eps=1.0, downsample=8, wrap="none", labels=None):
    """Three 8-bit RGB frames to one."""
    rgb = np.array(sorted(frames, key=lambda frame: (frame @ TO_YCC[0]).mean())) / 255
    luma = rgb @ TO_YCC[0]
    base = luma.mean(0)
    labels = label(luma[1]) if labels is None else labels
    maps = [reduce((labels == cluster) * 1.0, downsample) for cluster in (2, 1, 0)]
    smooth = [guided_filter(reduce(base, downsample), m, radius, eps, wrap) for m in maps]
    weights = np.array([enlarge(s / sum(smooth), base.shape, wrap, downsample) for s in smooth])
    grad_y, grad_x = ((weights * gradient(luma, axis)).sum(0) for axis in (1, 2))
    fused = solve(base, grad_x, grad_y, np.hypot(*base.shape) / 4 if lam is None else lam, wrap)
    ycc = np.dstack([fused, merge_chroma(rgb)])
    return np.clip(np.rint(ycc @ np.linalg.inv(TO_YCC).T * 255), 0, 255).astype(np.uint8)
