"""The stages of the paper's method, for use alone.

The paper is Pourreza-Shahri and Kehtarnavaz, Signal, Image and Video Processing 11 (2017).
"""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hdrfuse._images import CData, ChannelOrder, Images, as_array, check_size, interleaved, plane
from hdrfuse._native import call, ffi, integer, lib, real, thread_count, wrap_mode
from hdrfuse._plan import Wrap

Floats = NDArray[np.float32]


def cluster_maps(image: ArrayLike, *, channel_order: ChannelOrder = "rgb") -> NDArray[np.bool_]:
    """The dark, normal and bright regions of a picture, as a 3 x H x W array of masks.

    They are the best 3-means split of its luminance. `maps.argmax(0)` is `fuse`'s `labels`.

    >>> cluster_maps(np.uint8([[0, 10, 120, 250]])).argmax(0).tolist()
    [[0, 0, 1, 2]]
    """
    images = interleaved([as_array("image", image)], channel_order)
    clusters = ffi.new("hdrfuse_clusters *")
    call(lib.hdrfuse_find_clusters, images.c, clusters)
    maps: NDArray[np.bool_] = np.equal.outer(np.arange(3, dtype=np.uint8), label(images, clusters))
    return maps


def label(images: Images, clusters: CData) -> NDArray[np.uint8]:
    """Each pixel's cluster in the first of the images."""
    labels = np.empty((images.c[0].height, images.c[0].width), np.uint8)
    call(lib.hdrfuse_label_pixels, images.c, clusters, ffi.new("hdrfuse_plane *", plane(labels)))
    return labels


def guided_filter(
    guide: ArrayLike,
    source: ArrayLike,
    radius: int = 1,
    eps: float = 1.0,
    *,
    wrap: Wrap = "none",
    threads: int | None = None,
) -> Floats:
    """Smooth `source`, but not across the edges of `guide` (He, Sun and Tang, 2013).

    Both are 2-D and taken at face value. Edges whose variance within a box of side
    `2 * radius + 1` is well above `eps` are kept.

    >>> step = np.array([[0, 0, 1, 1]])
    >>> np.allclose(guided_filter(step, step, eps=1e-6), step, atol=1e-4)
    True
    """
    options = integer("radius", radius), real("eps", eps), wrap_mode(wrap), thread_count(threads)
    inputs = _planes(guide=guide, source=source)
    return _run(lib.hdrfuse_guided_filter, inputs, options)


def solve_luminance(
    base: ArrayLike,
    grad_x: ArrayLike,
    grad_y: ArrayLike,
    lam: float | None = None,
    *,
    wrap: Wrap = "none",
    threads: int | None = None,
) -> Floats:
    """The Y that minimises |Y - base|^2 + lam |grad Y - (grad_x, grad_y)|^2.

    The gradients are forward differences, with the shape of `base`; the last column of `grad_x`
    and the last row of `grad_y` count only where that axis wraps. `lam` defaults to a quarter of
    the diagonal.

    >>> solve_luminance([[0, 0]], [[3, 0]], [[0, 0]], lam=1).round(3).tolist()
    [[-1.0, 1.0]]
    """
    inputs = _planes(base=base, grad_x=grad_x, grad_y=grad_y)
    weight = math.hypot(*inputs[0].shape) / 4 if lam is None else real("lam", lam)
    options = weight, wrap_mode(wrap), thread_count(threads)
    return _run(lib.hdrfuse_solve_luminance, inputs, options)


def _planes(**named: ArrayLike) -> list[Floats]:
    planes: list[Floats] = []
    for name, values in named.items():
        array = np.asarray(values)
        if array.dtype.kind not in "buif":
            raise TypeError(f"{name} must hold real numbers, not {array.dtype}")
        if array.ndim != 2 or not array.size:
            raise ValueError(f"{name} must be 2-D and not empty, but has shape {array.shape}")
        if planes and array.shape != planes[0].shape:
            first = next(iter(named))
            raise ValueError(f"{name} has shape {array.shape}, but {first} has {planes[0].shape}")
        check_size(name, *array.shape)
        planes.append(np.require(array, np.float32, ["C_CONTIGUOUS", "ALIGNED"]))
    return planes


def _run(stage: CData, inputs: list[Floats], options: tuple[float, ...]) -> Floats:
    out = np.empty(inputs[0].shape, np.float32)
    *pointers, to = (ffi.from_buffer("float[]", array) for array in (*inputs, out))
    call(stage, *pointers, *out.shape[::-1], *options, to)
    return out
