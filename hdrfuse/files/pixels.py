"""Turning pixels, and changing their depth and channels."""

import numpy as np
from numpy.typing import DTypeLike

from .picture import Pixels

SAMPLE_TYPES: dict[int, DTypeLike] = {8: np.uint8, 16: np.uint16, 32: np.float32}
_TILE = 256  # pixels; a tile and its transpose fit in the cache together
_BAND = 16  # rows that stay in the cache through several passes


def depth_of(pixels: Pixels) -> int:
    return 8 * pixels.itemsize


def has_alpha(pixels: Pixels) -> bool:
    return pixels.shape[2] in (2, 4)


def has_colour(pixels: Pixels) -> bool:
    return pixels.shape[2] in (3, 4)


def white_of(dtype: DTypeLike) -> int:
    return 1 if np.dtype(dtype).kind in "fb" else int(np.iinfo(np.dtype(dtype).name).max)


def with_depth(pixels: Pixels, depth: int, white: float | None = None) -> Pixels:
    """Rescales samples, whose full level is `white` if it is not that of their type."""
    dtype = SAMPLE_TYPES[depth]
    white = white or white_of(pixels.dtype)
    if white == white_of(dtype) and (depth == 32 or pixels.dtype == dtype):
        return pixels.astype(dtype, copy=False)
    result, top_level = np.empty(pixels.shape, dtype), white_of(dtype)
    for top in range(0, len(pixels), _BAND):
        scaled = np.multiply(pixels[top : top + _BAND], top_level / white, dtype=np.float32)
        if depth < 32:
            np.rint(scaled.clip(0, top_level, out=scaled), out=scaled)
        result[top : top + _BAND] = scaled
    return result


def from_bits(samples: Pixels, bits: int) -> Pixels:
    """Floats, or integers of any number of bits, at the least depth that holds them."""
    if samples.dtype.kind == "f":
        return with_depth(samples, 32)
    return with_depth(samples, 8 if bits <= 8 else 16 if bits <= 16 else 32, 2**bits - 1)


def with_white_level(pixels: Pixels, level: float) -> Pixels:
    """Stretches samples so that `level` is white."""
    if pixels.dtype.kind != "f" and level > white_of(pixels.dtype):
        raise ValueError(f"the white level is above its largest sample, {white_of(pixels.dtype)}")
    stretched = with_depth(pixels, depth_of(pixels), level)
    if has_alpha(pixels) and stretched is not pixels and pixels[..., -1].max() != level:
        stretched[..., -1] = pixels[..., -1]  # It had a white of its own.
    return stretched


def unpremultiplied(pixels: Pixels) -> Pixels:
    alpha = pixels[..., -1:]
    straight = np.divide(pixels[..., :-1], np.where(alpha > 0, alpha, 1), dtype=np.float32)
    return np.dstack([with_depth(straight, depth_of(pixels)), alpha])


def with_channels(pixels: Pixels, *, colour: bool, alpha: bool) -> Pixels:
    """Spreads grey to RGB if `colour`, and adds or drops alpha."""
    if (has_colour(pixels) or not colour) and has_alpha(pixels) == alpha:
        return pixels
    own = 3 if has_colour(pixels) else 1
    wanted = 3 if colour else own
    result = np.empty((*pixels.shape[:2], wanted + alpha), pixels.dtype)
    for top in range(0, len(pixels), _BAND):
        source, target = pixels[top : top + _BAND], result[top : top + _BAND]
        for channel in range(wanted):
            target[..., channel] = source[..., channel % own]
        if alpha:
            target[..., -1] = source[..., -1] if has_alpha(pixels) else white_of(pixels.dtype)
    return result


def upright_view(pixels: Pixels, orientation: int) -> Pixels:
    """Undoes an EXIF orientation without copying."""
    if orientation >= 5:
        pixels = pixels.swapaxes(0, 1)
    rows = -1 if orientation in (3, 4, 7, 8) else 1
    columns = -1 if orientation in (2, 3, 6, 7) else 1
    return pixels[::rows, ::columns]


def upright(pixels: Pixels, orientation: int) -> Pixels:
    """Undoes an EXIF orientation, giving contiguous rows."""
    return pixels if orientation == 1 else contiguous(upright_view(pixels, orientation))


def contiguous(pixels: Pixels) -> Pixels:
    """As NumPy's ascontiguousarray, but quick on a view that is turned or lacks a channel."""
    if pixels.strides[1:] == (pixels.shape[2] * pixels.itemsize, pixels.itemsize):
        return np.ascontiguousarray(pixels)
    result = np.empty(pixels.shape, pixels.dtype)
    for top in range(0, pixels.shape[0], _TILE):
        for left in range(0, pixels.shape[1], _TILE):
            for channel in range(pixels.shape[2]):  # NumPy is slow on an inner axis of three.
                tile = np.s_[top : top + _TILE, left : left + _TILE, channel]
                result[tile] = pixels[tile]
    return result
