"""Checks the metrics' arguments and reads their samples."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Picture = NDArray[Any]
Floats = NDArray[np.float64]

_FAR_ABOVE_WHITE = 4


def as_picture(value: ArrayLike, name: str, *, smallest_side: int) -> Picture:
    """A view of `value` as HxWx1 or HxWx3, without its alpha channel."""
    picture = np.asarray(value)
    if picture.dtype.kind != "f" and picture.dtype.type not in (np.uint8, np.uint16):
        raise TypeError(f"{name} has dtype {picture.dtype}; use uint8, uint16 or a float type")
    if picture.ndim == 2:
        picture = picture[..., None]
    if picture.ndim != 3 or not 1 <= picture.shape[2] <= 4:
        raise ValueError(f"{name} has shape {picture.shape}; use HxW, or HxWxC with 1..4 channels")
    if min(picture.shape[:2]) < smallest_side:
        raise ValueError(
            f"{name} is {_size(picture)}; this metric needs {smallest_side} pixels a side or more"
        )
    picture = picture[..., : 3 if picture.shape[2] >= 3 else 1]
    if picture.dtype.kind == "f" and not np.isfinite([picture.min(), picture.max()]).all():
        raise ValueError(f"{name} holds NaN or infinity")
    return picture


def as_display_picture(value: ArrayLike, name: str, *, smallest_side: int) -> Picture:
    """As `as_picture`. Clipping forgives an overshoot, but would turn floats of 0..255 white."""
    picture = as_picture(value, name, smallest_side=smallest_side)
    if picture.dtype.kind == "f" and picture.max() > _FAR_ABOVE_WHITE:
        raise ValueError(f"{name} has float samples up to {picture.max():.3g}; scale them to 0..1")
    return picture


def as_frames_and_result(
    frames: Iterable[ArrayLike], fused: ArrayLike, *, smallest_side: int
) -> tuple[list[Picture], Picture]:
    result = as_display_picture(fused, "fused", smallest_side=smallest_side)
    sources = []
    for index, frame in enumerate(frames):
        sources.append(as_display_picture(frame, f"frame {index}", smallest_side=smallest_side))
        require_same_size(sources[-1], f"frame {index}", result, "fused")
    if not sources:
        raise ValueError("frames is empty")
    return sources, result


def require_same_size(picture: Picture, name: str, other: Picture, other_name: str) -> None:
    if picture.shape[:2] != other.shape[:2]:
        raise ValueError(f"{name} is {_size(picture)}, but {other_name} is {_size(other)}")


def mix_channels(picture: Picture, weights: tuple[float, float, float]) -> Floats:
    samples = picture.astype(np.float64, copy=False)
    return samples @ np.array(weights) if picture.shape[2] == 3 else samples[..., 0]


def levels(picture: Picture) -> Floats:
    """Samples in 0..255. As in fusion, integers span their type and floats are clipped to 0..1."""
    if picture.dtype.kind == "f":
        return picture.clip(0, 1).astype(np.float64) * 255
    return picture.astype(np.float64) * (255 / np.iinfo(picture.dtype).max)


def grey_levels(picture: Picture, weights: tuple[float, float, float]) -> Floats:
    return mix_channels(levels(picture), weights)


def _size(picture: Picture) -> str:
    return f"{picture.shape[1]}x{picture.shape[0]}"
