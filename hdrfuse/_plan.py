"""The core's plans, and the few that `fuse` keeps so that repeated calls allocate nothing."""

from __future__ import annotations

from collections.abc import Mapping
from operator import itemgetter
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from hdrfuse._images import Array, CData, Images, plane
from hdrfuse._native import call, choice, ffi, flag, integer, lib, real, thread_count, wrap_mode
from hdrfuse._options import Option, Progress, call_with
from hdrfuse.alignment import Alignment, to_core

Method = Literal["auto", "paper", "detail"]
Wrap = Literal["none", "horizontal", "both"]
Settings = Mapping[str, Any]
"""The options of `fuse` as the caller gave them. A plan is made for those named in SETTINGS."""

SETTINGS = (*(name for name, _ in ffi.typeof("hdrfuse_settings").fields), "balance")
_settings_of = itemgetter(*SETTINGS)

_METHODS = {
    "auto": lib.HDRFUSE_METHOD_AUTO,
    "paper": lib.HDRFUSE_METHOD_PAPER,
    "detail": lib.HDRFUSE_METHOD_DETAIL,
}
_PAPER_ONLY = ("radius", "eps", "downsample")
_KEPT_PLANS = 4
_MOST_BYTES_KEPT = 80_000_000  # by each of them


def _to_core(settings: Settings) -> CData:
    core = ffi.new("hdrfuse_settings *", lib.hdrfuse_default_settings())
    core.method = choice("method", settings["method"], _METHODS)
    core.wrap = wrap_mode(settings["wrap"])
    core.threads = thread_count(settings["threads"])
    core.exact = flag("exact", settings["exact"])
    core.deghost = flag("deghost", settings["deghost"])
    core.radius = integer("radius", settings["radius"])
    core.downsample = integer("downsample", settings["downsample"], least=1)
    for name in ("eps", "brightness", "contrast", "saturation"):
        setattr(core, name, real(name, settings[name]))
    if settings["reference"] is not None:
        core.reference = integer("reference", settings["reference"])
    if settings["lam"] is not None:
        core.lam = real("lam", settings["lam"])
        if core.lam < 0:
            raise ValueError(f"lam must not be negative, but is {settings['lam']}")
    return core


def _ignored(core: CData, count: int, balance: float) -> str | None:
    """A warning about the options that were set, and that the method has no use for."""
    if core.method == _METHODS["paper"] or (core.method == _METHODS["auto"] and count == 3):
        return "the paper method ignores balance; use the detail method" if balance else None
    default = lib.hdrfuse_default_settings()
    names = [name for name in _PAPER_ONLY if getattr(core, name) != getattr(default, name)]
    return f"the detail method ignores {', '.join(names)}" if names else None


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
        core = _to_core(settings)
        balance = real("balance", settings["balance"])
        if not -1 <= balance <= 1:
            raise ValueError(f"balance must be between -1 and 1, not {balance:g}")
        made = ffi.new("hdrfuse_plan **")
        call(lib.hdrfuse_plan_create, made, shape[1], shape[0], count, core)
        self.core = ffi.gc(made[0], lib.hdrfuse_plan_destroy)
        self._shape, self.count = shape, count
        self._pixels = shape[0] * shape[1] * count
        self._options = [(lib.HDRFUSE_OPTION_BALANCE, balance, ffi.NULL)] if balance else []
        self.types = [*map(type, _settings_of(settings))]
        self.warning = _ignored(core, count, balance)

    @property
    def size(self) -> int:
        """The bytes that the core holds for it."""
        return int(lib.hdrfuse_plan_size(self.core))

    def fuse(
        self,
        images: Images,
        labels: ArrayLike | None,
        alignment: Alignment | None,
        options: list[Option],
        progress: Progress | None,
    ) -> None:
        """Fuse the frames into the image that follows them."""
        label_plane = transforms = ffi.NULL
        if labels is not None:
            labels = _as_labels(labels, self._shape)
            label_plane = ffi.new("hdrfuse_plane *", plane(labels))
        if alignment is not None:
            transforms = to_core(alignment, self.count)
        arguments, out = (self.core, images.c, label_plane, transforms), images.c + self.count
        call_with(
            lib.hdrfuse_fuse_with, arguments, self._options + options, out, progress, self._pixels
        )


class PlanCache:
    """The last few plans that were made, for as long as they stay small.

    Threads may share a plan, and the dict is replaced but never changed, so they need no lock,
    which a fork could leave held.
    """

    def __init__(self) -> None:
        self._plans: dict[object, Plan] = {}  # the oldest first

    def find(self, shape: tuple[int, int], count: int, settings: Settings) -> tuple[Plan, object]:
        """A plan, and its key if it is a new one that may be kept."""
        values = _settings_of(settings)
        try:
            plan = self._plans.get((shape, count, values))
        except TypeError:  # Making the plan names the option, if it is a wrong one.
            return Plan(shape, count, settings), None
        if plan and plan.types == [*map(type, values)]:  # 1, 1.0 and True are not the same option
            return plan, None
        return Plan(shape, count, settings), (shape, count, values)

    def keep(self, plan: Plan, key: object) -> None:
        """Called after each use, which may have made the plan grow."""
        if plan.size > _MOST_BYTES_KEPT:
            self._plans = {k: kept for k, kept in self._plans.items() if kept is not plan}
        elif key:
            self._plans = dict([*self._plans.items(), (key, plan)][-_KEPT_PLANS:])

    @property
    def size(self) -> int:
        return sum(plan.size for plan in self._plans.values())
