"""Checks on a sweep: frames of one scene, with the exposure of each."""

import math
from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._images import Array, as_array, frame_list
from .._native import real


def positive(value: object, name: str) -> float:
    """The value as a float, if it is a finite number above zero."""
    number = real(name, value)
    if not 0 < number < math.inf:
        raise ValueError(f"{name} must be finite and above zero, not {value}")
    return number


def one_per_frame(values: Iterable[float], count: int, name: str) -> NDArray[np.float64]:
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise TypeError(f"{name} must be a list of numbers, not {type(values).__name__}")
    numbers = [positive(value, f"{name}[{index}]") for index, value in enumerate(values)]
    if len(numbers) != count:
        raise ValueError(f"{name} has {len(numbers)} values for {count} frames")
    return np.array(numbers)


def equivalent_times(
    count: int,
    times: Iterable[float],
    isos: Iterable[float] | None,
    apertures: Iterable[float] | None,
) -> NDArray[np.float64]:
    """The times that would give the same frames at the first frame's ISO and aperture."""
    seconds = one_per_frame(times, count, "times")
    if isos is not None:
        gains = one_per_frame(isos, count, "isos")
        seconds *= gains / gains[0]
    if apertures is not None:
        f_numbers = one_per_frame(apertures, count, "apertures")
        seconds *= (f_numbers[0] / f_numbers) ** 2
    return seconds


def colour_planes(frames: Iterable[ArrayLike]) -> list[Array]:
    """Each frame as HxWx1 or HxWx3, without its alpha."""
    arrays = [as_array(f"frame {index}", frame) for index, frame in enumerate(frame_list(frames))]
    for index, frame in enumerate(arrays):
        if frame.shape != arrays[0].shape:
            raise ValueError(
                f"frame {index} has shape {frame.shape}, but frame 0 has {arrays[0].shape}"
            )
        if frame.dtype.kind == "f" and not -1 < frame.min() <= frame.max() < 4:
            raise ValueError(f"frame {index} is float, and so must be finite and span 0..1")
    channels = 3 if np.atleast_3d(arrays[0]).shape[2] >= 3 else 1
    return [np.atleast_3d(frame)[..., :channels] for frame in arrays]


def as_uint16(pixels: Array) -> NDArray[np.uint16]:
    """Samples of any supported type on the scale 0..65535, where a level is 257 steps."""
    if pixels.dtype.kind == "f":
        pixels = np.rint(pixels.astype(np.float32).clip(0, 1) * 65535)
    elif pixels.dtype == np.uint8:
        pixels = pixels.astype(np.uint16) * 257
    return pixels.astype(np.uint16, copy=False)
