"""The core's plans, and the few that `fuse` keeps so that repeated calls allocate nothing."""

from __future__ import annotations

from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hdrfuse._images import Array, CData, Images, plane
from hdrfuse._native import call, choice, ffi, flag, integer, lib, real, thread_count, wrap_mode
from hdrfuse.alignment import Alignment, to_core

Method = Literal["auto", "paper", "detail"]
Wrap = Literal["none", "horizontal", "both"]

_METHODS = {
    "auto": lib.HDRFUSE_METHOD_AUTO,
    "paper": lib.HDRFUSE_METHOD_PAPER,
    "detail": lib.HDRFUSE_METHOD_DETAIL,
}
# A kept plan holds its scratch memory: about half a byte for each pixel of each frame, and four
# bytes a pixel more for an exact solve.
_KEPT_PLANS = 4
_MOST_BYTES_KEPT = 80_000_000


class Settings(NamedTuple):
    """The options that a plan is made for, as the caller gave them."""

    method: Method = "auto"
    exact: bool = False
    lam: float | None = None
    radius: int = 1
    eps: float = 1.0
    downsample: int = 8
    wrap: Wrap = "none"
    deghost: bool = False
    reference: int | None = None
    brightness: float = 0.0
    contrast: float = 0.0
    saturation: float = 0.0
    threads: int | None = None


def _to_core(settings: Settings) -> CData:
    core = ffi.new("hdrfuse_settings *", lib.hdrfuse_default_settings())
    core.method = choice("method", settings.method, _METHODS)
    core.wrap = wrap_mode(settings.wrap)
    core.threads = thread_count(settings.threads)
    core.exact = flag("exact", settings.exact)
    core.deghost = flag("deghost", settings.deghost)
    core.radius = integer("radius", settings.radius)
    core.downsample = integer("downsample", settings.downsample, least=1)
    for name in ("eps", "brightness", "contrast", "saturation"):
        setattr(core, name, real(name, getattr(settings, name)))
    if settings.reference is not None:
        core.reference = integer("reference", settings.reference)
    if settings.lam is not None:
        core.lam = real("lam", settings.lam)
        if core.lam < 0:
            raise ValueError(f"lam must not be negative, but is {settings.lam}")
    return core


def _as_labels(labels: ArrayLike, shape: tuple[int, int]) -> Array:
    array = np.asarray(labels)
    if array.dtype.kind not in "ui":
        raise TypeError(f"labels must be integers, not {array.dtype}")
    if array.shape != shape:
        raise ValueError(f"labels has shape {array.shape}, but the frames are {shape}")
    if array.dtype != np.uint8 and (array.min() < 0 or array.max() > lib.HDRFUSE_BRIGHT):
        raise ValueError("labels must be 0, 1 or 2")
    return array.astype(np.uint8, copy=False)


class Plan:
    """An hdrfuse_plan, freed with this object."""

    def __init__(self, shape: tuple[int, int], count: int, settings: Settings) -> None:
        made = ffi.new("hdrfuse_plan **")
        call(lib.hdrfuse_plan_create, made, shape[1], shape[0], count, _to_core(settings))
        self._core = ffi.gc(made[0], lib.hdrfuse_plan_destroy)
        self._shape = shape

    def fuse(
        self, frames: Images, labels: ArrayLike | None, alignment: Alignment | None, out: Images
    ) -> None:
        label_plane = transforms = ffi.NULL
        if labels is not None:
            labels = _as_labels(labels, self._shape)
            label_plane = ffi.new("hdrfuse_plane *", plane(labels))
        if alignment is not None:
            transforms = to_core(alignment, len(frames))
        call(lib.hdrfuse_fuse, self._core, frames.c, label_plane, transforms, out.c)


@lru_cache(_KEPT_PLANS, typed=True)
def _kept_plan(height: int, width: int, count: int, *settings: object) -> Plan:
    return Plan((height, width), count, Settings._make(settings))


def plan_for(shape: tuple[int, int], count: int, settings: Settings) -> Plan:
    """A plan from an earlier call where there is one."""
    try:
        solves_pixels = settings.exact or settings.downsample != 8 or settings.lam is not None
        if shape[0] * shape[1] * (count / 2 + 4 * bool(solves_pixels)) <= _MOST_BYTES_KEPT:
            return _kept_plan(*shape, count, *settings)
    except (TypeError, ValueError):
        pass  # Perhaps an option that cannot be a key. Making the plan names it.
    return Plan(shape, count, settings)
