"""Fuses the frames of a bracket into one picture."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from hdrfuse import _images
from hdrfuse._images import Array, ChannelOrder, Images, Planes, YuvRange
from hdrfuse._native import flag, integer
from hdrfuse._options import Option, Progress
from hdrfuse._plan import SETTINGS, Method, Plan, PlanCache, Settings, Wrap
from hdrfuse._recycler import empty
from hdrfuse._repeat import Repeater
from hdrfuse.alignment import Alignment, crop_to, resolve

_cache = PlanCache()
_repeater = Repeater(_cache)


def fuse(
    frames: Iterable[ArrayLike],
    *,
    method: Method = "auto",
    exact: bool = False,
    lam: float | None = None,
    radius: int = 1,
    eps: float = 1.0,
    downsample: int = 8,
    wrap: Wrap = "none",
    labels: ArrayLike | None = None,
    align: bool | Alignment = False,
    crop: bool = False,
    deghost: bool = False,
    reference: int | None = None,
    brightness: float = 0.0,
    contrast: float = 0.0,
    saturation: float = 0.0,
    balance: float = 0.0,
    channel_order: ChannelOrder = "rgb",
    dtype: DTypeLike | None = None,
    out: Array | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Array:
    """Fuse differently exposed frames of one scene into one well-exposed picture.

    >>> scene = np.linspace(0, 4, 64 * 96).reshape(64, 96)
    >>> frames = [np.uint8(255 * np.minimum(scene * time, 1) ** 0.45) for time in (0.25, 1, 4)]
    >>> fuse(frames).shape
    (64, 96)

    Args:
        frames: 1 to 64 pictures of one shape and dtype, in any order: grey or colour, with or
            without alpha; uint8, uint16, or floats in 0..1.
        method: "paper" is Pourreza-Shahri and Kehtarnavaz, Signal, Image and Video Processing 11
            (2017). "detail" gives the better picture, from any number of frames. "auto" is
            "paper" for three frames and "detail" otherwise.
        exact: Solve at full resolution, which is slower and hardly differs.
        lam: How much local contrast counts against the frames' own brightness. The default is a
            quarter of the diagonal for the paper method, and a third of the area for detail.
        radius: The radius in cells of the guided filter that smooths the paper's maps.
        eps: That filter's regulariser.
        downsample: The side in pixels of those cells. Any but 8 implies `exact`. Like `radius` and
            `eps`, it is for the paper method only.
        wrap: Which opposite borders meet: "horizontal" for a 360-degree panorama.
        labels: For the paper method, each pixel's cluster, as `select_exposures` gives it.
        align: Line up hand-held frames first, or use what `hdrfuse.align` found.
        crop: After aligning, return only the area that every frame covers.
        deghost: Show moving subjects once, as the reference frame has them.
        reference: The index of the frame that `align` and `deghost` follow.
        brightness: From -1 to 1.
        contrast: From -1 to 1.
        saturation: From -1 (grey) to 1.
        balance: For the detail method, from -1 (keep the scene's own light and shade) to 1 (light
            each area as its best frame shows it).
        channel_order: "bgr" for OpenCV's arrays. The result has the same order.
        dtype: The result's, if not the frames': uint16 keeps more levels of an 8-bit bracket.
        out: An array of the frames' shape to write to and return.
        threads: At most this many. The result does not depend on it.
        progress: Called now and then with the share that is done, up to 1. An exception from it
            cancels the call, as Ctrl-C does.

    Raises:
        ValueError, TypeError: A frame or argument, which the message names, is wrong.

    Warns:
        RuntimeWarning: A frame could not be aligned, or the method ignores an option.
    """
    given = locals()
    fused = _repeater.fuse(frames, given)
    if fused is None:
        fused = _fuse(_cache, frames, given, [])[0]
        _repeater.remember(frames, given, fused)
    return fused


_DEFAULTS = fuse.__kwdefaults__ or {}


def fuse_with(
    function: str, frames: Iterable[ArrayLike], options: Settings, extras: list[Option]
) -> tuple[Array, Alignment | None]:
    """`fuse`, with more options for the core. It also returns the alignment that it cropped to."""
    return _fuse(_cache, frames, _completed(function, options, _DEFAULTS), extras, stacklevel=5)


class _OwnPlans(PlanCache):
    """A Fuser's plans: one for each count of frames, kept whatever their size."""

    def __init__(self, shape: tuple[int, int]) -> None:
        self._shape = shape
        self._by_count: dict[int, Plan] = {}

    def find(self, shape: tuple[int, int], count: int, settings: Settings) -> tuple[Plan, object]:
        if shape != self._shape:
            raise ValueError(f"the frames have shape {shape}, but this Fuser is for {self._shape}")
        if count not in self._by_count:
            self._by_count[count] = Plan(shape, count, settings)
        return self._by_count[count], None

    def keep(self, plan: Plan, key: object) -> None:
        pass


class Fuser:
    """Fuses brackets of one size with fixed options, keeping its tables and scratch memory.

    `shape` is the frames' height and width, and may go on with their channels. The options are
    those of `fuse`. Threads may share one.

    >>> fuser = Fuser((48, 64), method="paper")
    >>> int(fuser.fuse([np.full((48, 64), level, np.uint8) for level in (40, 100, 220)]).max())
    120
    """

    def __init__(
        self,
        shape: Sequence[int],
        *,
        channel_order: ChannelOrder = "rgb",
        **options: Any,  # noqa: ANN401
    ) -> None:
        if not isinstance(shape, Sequence) or len(shape) not in (2, 3):
            raise TypeError(f"shape must be (height, width), not {shape!r}")
        size = (integer("height", shape[0]), integer("width", shape[1]))
        self._settings = {**_completed("Fuser", options, SETTINGS), "channel_order": channel_order}
        self._plans = _OwnPlans(size)
        usual_count = max(3, integer("reference", self._settings["reference"] or 0) + 1)
        self._plans.find(size, usual_count, self._settings)  # reports a wrong option now

    def fuse(
        self,
        frames: Iterable[ArrayLike],
        *,
        labels: ArrayLike | None = None,
        align: bool | Alignment = False,
        crop: bool = False,
        dtype: DTypeLike | None = None,
        out: Array | None = None,
        progress: Progress | None = None,
    ) -> Array:
        """As `hdrfuse.fuse`. Calling the Fuser itself does the same."""
        return _fuse(self._plans, frames, {**self._settings, **locals()}, [])[0]

    __call__ = fuse


def fuse_yuv(
    frames: Iterable[Sequence[ArrayLike]],
    *,
    yuv_range: YuvRange = "full",
    labels: ArrayLike | None = None,
    align: bool | Alignment = False,
    crop: bool = False,
    dtype: DTypeLike | None = None,
    out: Planes | None = None,
    progress: Progress | None = None,
    **options: Any,  # noqa: ANN401
) -> Planes:
    """As `fuse`, for frames that are (y, cb, cr) planes of BT.601 in 4:4:4, 4:2:2 or 4:2:0.

    The planes may have any strides, so NV12's chroma is `uv[..., 0], uv[..., 1]`. The result is
    subsampled like `out`, or else like the first frame.

    >>> grey = np.full((24, 32), 128, np.uint8)
    >>> y, cb, cr = fuse_yuv([(np.full((48, 64), v, np.uint8), grey, grey) for v in (40, 100, 220)])
    >>> int(y.max()), cb.shape
    (120, (24, 32))
    """
    settings = _completed("fuse_yuv", options, SETTINGS)
    planar = _images.as_yuv_frames(frames)
    if out is None:
        y, cb, cr = (_destination(plane, dtype, None, crop) for plane in planar[0])
    else:
        _images.as_planes("out", out)
        shapes = (planar[0][0], *out[1:])
        y, cb, cr = (_destination(s, dtype, o, crop) for s, o in zip(shapes, out, strict=True))
    images = _images.planar([*planar, (y, cb, cr)], yuv_range)
    given = {**settings, "labels": labels, "align": align, "progress": progress}
    alignment = _run(_cache, images, y.shape, len(planar), given, [], stacklevel=3)
    if flag("crop", crop) and alignment:
        return _crop_planes((y, cb, cr), alignment)
    return y, cb, cr


def _completed(function: str, options: Settings, allowed: Iterable[str]) -> Settings:
    """The options, with the defaults of `fuse` for the others."""
    for name in options.keys() - allowed:
        raise TypeError(f"{function}() got an unexpected keyword argument {name!r}")
    return {**_DEFAULTS, **options}


def _fuse(
    plans: PlanCache,
    frames: Iterable[ArrayLike],
    given: Settings,
    extras: list[Option],
    stacklevel: int = 4,
) -> tuple[Array, Alignment | None]:
    arrays = _images.as_arrays(frames)
    first, dtype, out = arrays[0], given["dtype"], given["out"]
    crop = flag("crop", given["crop"])
    fused = _destination(first, dtype, out, crop)
    images = _images.interleaved([*arrays, fused], given["channel_order"])
    alignment = _run(plans, images, first.shape[:2], len(arrays), given, extras, stacklevel)
    if crop and alignment:
        fused = crop_to(alignment, fused)
    if fused.dtype is not first.dtype and out is None and dtype is None:
        fused = fused.astype(first.dtype, copy=False)
    return fused, alignment if crop else None


def _destination(frame: Array, dtype: DTypeLike | None, out: Array | None, crop: bool) -> Array:
    """The array that the core writes to."""
    if out is None:
        wanted = _images.core_dtype(frame.dtype) if dtype is None else _sample_type("dtype", dtype)
        return empty(frame.shape, wanted)
    if not isinstance(out, np.ndarray):
        raise TypeError(f"out must be a NumPy array, not {type(out).__name__}")
    if out.shape != frame.shape:
        raise ValueError(f"out has shape {out.shape}, but the frames have {frame.shape}")
    if not out.flags.writeable:
        raise ValueError("out is read-only")
    if crop:
        raise ValueError("out cannot be used with crop, whose size is not known beforehand")
    _sample_type("out", out.dtype)
    if dtype is not None and _sample_type("dtype", dtype) != out.dtype:
        raise TypeError(f"out is {out.dtype}, but dtype is {np.dtype(dtype)}")
    return out


def _sample_type(name: str, dtype: DTypeLike) -> np.dtype[Any]:
    with suppress(TypeError):
        if np.dtype(dtype) in _images.SAMPLES:
            return np.dtype(dtype)
    raise TypeError(f"{name} must be uint8, uint16 or float32, not {dtype}")


def _run(
    plans: PlanCache,
    images: Images,
    shape: tuple[int, int],
    count: int,
    given: Settings,
    extras: list[Option],
    stacklevel: int,
) -> Alignment | None:
    """Fuses `count` frames into the image that follows them. Returns the alignment that it used."""
    plan, key = plans.find(shape, count, given)
    if plan.warning:
        warnings.warn(plan.warning, RuntimeWarning, stacklevel)
    alignment, align, progress = None, given["align"], given["progress"]
    if align is not False:
        reference, threads = given["reference"], given["threads"]
        alignment, progress = resolve(
            images.first(count), align, reference, threads, progress, stacklevel + 1
        )
    plan.fuse(images, given["labels"], alignment, extras, progress)
    plans.keep(plan, key)
    return alignment


def _crop_planes(planes: Planes, alignment: Alignment) -> Planes:
    """The corner moves inward to a whole chroma sample."""
    luma, chroma = [], []
    left, top, width, height = alignment.common_area
    for axis, (start, end) in enumerate([(top, top + height), (left, left + width)]):
        step = 1 if planes[1].shape[axis] == planes[0].shape[axis] else 2
        first = min(-(-start // step), (end - 1) // step)
        luma.append(slice(first * step, end))
        chroma.append(slice(first, -(-end // step)))
    y, cb, cr = planes
    return y[tuple(luma)].copy(), cb[tuple(chroma)].copy(), cr[tuple(chroma)].copy()
