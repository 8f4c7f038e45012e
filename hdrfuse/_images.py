"""Describes arrays to the core as hdrfuse_image, copying none that it can read as they are."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import islice
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hdrfuse._native import choice, ffi, lib

Array = NDArray[Any]
Planes = tuple[Array, Array, Array]
ChannelOrder = Literal["rgb", "bgr"]
YuvRange = Literal["full", "limited"]
CData = Any

SAMPLES = {
    np.dtype(np.uint8): lib.HDRFUSE_U8,
    np.dtype(np.uint16): lib.HDRFUSE_U16,
    np.dtype(np.float32): lib.HDRFUSE_F32,
}
_GREY_LAYOUTS = (lib.HDRFUSE_LAYOUT_GREY, lib.HDRFUSE_LAYOUT_GREY_ALPHA)
_LAYOUTS = (  # by channel order, then by the number of channels less one
    (*_GREY_LAYOUTS, lib.HDRFUSE_LAYOUT_RGB, lib.HDRFUSE_LAYOUT_RGBA),
    (*_GREY_LAYOUTS, lib.HDRFUSE_LAYOUT_BGR, lib.HDRFUSE_LAYOUT_BGRA),
)
MAX_SIDE, MAX_PIXELS = lib.HDRFUSE_MAX_SIDE, lib.HDRFUSE_MAX_PIXELS
MAX_FRAMES = lib.HDRFUSE_MAX_FRAMES
_ORDERS = {"rgb": 0, "bgr": 1}
_RANGES = {"full": lib.HDRFUSE_RANGE_FULL, "limited": lib.HDRFUSE_RANGE_LIMITED}
IMAGES = ffi.typeof("hdrfuse_image[]")
_PIL_MODES_OF_OTHER_CHANNELS = {"P", "PA", "CMYK", "YCbCr", "HSV", "LAB", "RGBa", "RGBX"}


def as_array(name: str, picture: Any) -> Array:  # noqa: ANN401
    """An array of unsigned integers or floats, H x W or H x W x 1..4, within the size limits."""
    array: Array = picture if type(picture) is np.ndarray else _convert(name, picture)
    if array.dtype not in SAMPLES and array.dtype.kind != "f" and array.dtype.str[1:] != "u2":
        raise TypeError(f"{name} must be uint8, uint16 or float32, not {array.dtype}")
    shape = array.shape
    if not (len(shape) == 2 or (len(shape) == 3 and shape[2] <= 4)) or 0 in shape:
        raise ValueError(f"{name} must be H x W, or H x W x 1 to 4 channels, not of shape {shape}")
    check_size(name, shape[0], shape[1])
    return array


def check_size(name: str, height: int, width: int) -> None:
    """Refuse before anything of that size is allocated."""
    if height > MAX_SIDE or width > MAX_SIDE or height * width > MAX_PIXELS:
        raise ValueError(
            f"{name} is {width}x{height}; the limits are {MAX_SIDE} pixels a side "
            f"and {MAX_PIXELS} in all"
        )


def _convert(name: str, picture: Any) -> Array:  # noqa: ANN401
    if getattr(picture, "mode", None) in _PIL_MODES_OF_OTHER_CHANNELS:
        transparent = picture.mode in ("PA", "RGBa") or "transparency" in picture.info
        picture = picture.convert("RGBA" if transparent else "RGB")
    try:
        array = np.asarray(picture)
    except ValueError as error:
        raise ValueError(f"{name} is not a picture: {error}") from None
    if array.dtype.kind in "OUS":
        raise TypeError(f"{name} must be an array or an image, not {type(picture).__name__}")
    # Nested lists have no depth of their own.
    if isinstance(picture, Sequence) and array.dtype.kind == "i" and not (array >> 8).any():
        return array.astype(np.uint8)
    return array


def core_dtype(dtype: np.dtype[Any]) -> np.dtype[Any]:
    """The nearest sample type that the core has."""
    return dtype if dtype in SAMPLES else np.dtype(np.float32 if dtype.kind == "f" else np.uint16)


def readable(array: Array) -> Array:
    return array if array.dtype in SAMPLES else array.astype(core_dtype(array.dtype))


def frame_list(frames: Iterable[Any]) -> list[Any]:
    if type(frames) is not list and type(frames) is not tuple:
        if isinstance(frames, (str, bytes)) or not isinstance(frames, Iterable):
            raise TypeError(f"frames must be a sequence of pictures, not {type(frames).__name__}")
        if isinstance(frames, np.ndarray) and (frames.ndim < 3 or frames.shape[2:] in ((3,), (4,))):
            raise ValueError("frames must be a sequence of pictures, not a single picture")
        frames = islice(frames, MAX_FRAMES + 1)
    listed = [*frames]
    if not 1 <= len(listed) <= MAX_FRAMES:
        found = "more" if listed else "none"
        raise ValueError(f"frames must hold 1 to {MAX_FRAMES} pictures, but holds {found}")
    return listed


def check_alike(name: str, array: Array, first: Array, any_dtypes: bool = False) -> None:
    if array.shape != first.shape:
        raise ValueError(f"{name} has shape {array.shape}, but frame 0 has {first.shape}")
    if array.dtype != first.dtype and not any_dtypes:
        raise TypeError(f"{name} is {array.dtype}, but frame 0 is {first.dtype}")


def as_arrays(frames: Iterable[ArrayLike], *, any_dtypes: bool = False) -> list[Array]:
    """A bracket's frames, all of one shape and, unless any will do, of one dtype."""
    arrays = frame_list(frames)
    first = arrays[0] = as_array("frame 0", arrays[0])
    shape, dtype = first.shape, first.dtype
    for index, frame in enumerate(arrays):
        if type(frame) is not np.ndarray or frame.shape != shape or frame.dtype is not dtype:
            arrays[index] = as_array(f"frame {index}", frame)
            check_alike(f"frame {index}", arrays[index], first, any_dtypes)
    return arrays


def as_planes(name: str, frame: Any) -> Planes:  # noqa: ANN401
    """The Y, Cb and Cr of one frame."""
    if not isinstance(frame, Sequence) or len(frame) != 3:
        raise TypeError(f"{name} must be a (y, cb, cr) tuple of planes")
    y, cb, cr = (as_array(name, plane) for plane in frame)
    if y.dtype != cb.dtype or y.dtype != cr.dtype:
        raise TypeError(f"{name} has planes of different dtypes")
    if y.ndim != 2 or cb.shape != cr.shape or cb.shape not in _models(y):
        raise ValueError(
            f"{name} has planes of shapes {y.shape}, {cb.shape} and {cr.shape}, "
            "which is not 4:4:4, 4:2:2 or 4:2:0"
        )
    return y, cb, cr


def as_yuv_frames(frames: Iterable[Sequence[ArrayLike]]) -> list[Planes]:
    planar = [as_planes(f"frame {index}", frame) for index, frame in enumerate(frame_list(frames))]
    for index, planes in enumerate(planar):
        check_alike(f"frame {index}", planes[0], planar[0][0])
    return planar


def _models(luma: Array) -> dict[tuple[int, ...], int]:
    """By the shape of the chroma planes."""
    height, width = luma.shape
    return {
        ((height + 1) // 2, (width + 1) // 2): lib.HDRFUSE_MODEL_YUV420,
        (height, (width + 1) // 2): lib.HDRFUSE_MODEL_YUV422,
        (height, width): lib.HDRFUSE_MODEL_YUV444,
    }


def plane(array: Array) -> tuple[CData, int, int]:
    """The fields of an hdrfuse_plane for a 2-D array, which must outlive it."""
    return ffi.cast("void *", array.ctypes.data), array.strides[0], array.strides[1]


class Images:
    """An array of hdrfuse_image, `c`, which keeps the pixels that it points to alive."""

    __slots__ = ("_pixels", "c")

    def __init__(self, pixels: Sequence[object], images: list[CData]) -> None:
        self._pixels = pixels
        self.c = ffi.new(IMAGES, images)

    def __len__(self) -> int:
        return len(self.c)

    def first(self, count: int) -> Images:
        return Images(self._pixels, list(self.c)[:count])


def layout_of(shape: tuple[int, ...], channel_order: ChannelOrder) -> int:
    layouts = _LAYOUTS[choice("channel_order", channel_order, _ORDERS)]
    return int(layouts[shape[2] - 1 if len(shape) == 3 else 0])


def interleaved(arrays: Sequence[Array], channel_order: ChannelOrder = "rgb") -> Images:
    """Describe arrays of one shape that have passed `as_array`."""
    height, width = arrays[0].shape[:2]
    layout = layout_of(arrays[0].shape, channel_order)
    pixels, images = [], []
    for given in arrays:
        array = given if given.dtype in SAMPLES else readable(given)
        packed = array.flags.c_contiguous
        start = ffi.from_buffer(array) if packed else plane(array)[0]
        image = lib.hdrfuse_interleaved(start, width, height, 0, layout, SAMPLES[array.dtype])
        if not packed:
            _follow_strides(image, np.atleast_3d(array), channel_order)
        pixels.append(array)
        images.append(image)
    return Images(pixels, images)


def _follow_strides(image: CData, array: Array, channel_order: ChannelOrder) -> None:
    views = [plane(array[..., channel]) for channel in range(array.shape[2])]
    if len(views) in (2, 4):
        image.alpha = views.pop()
    image.planes = views[::-1] if channel_order == "bgr" else views


def planar(frames: Sequence[Planes], yuv_range: YuvRange = "full") -> Images:
    """Describe frames that have passed `as_planes`."""
    span = choice("yuv_range", yuv_range, _RANGES)
    frames = [(readable(y), readable(cb), readable(cr)) for y, cb, cr in frames]
    images = [
        (*y.shape[::-1], _models(y)[cb.shape], SAMPLES[y.dtype], span, [*map(plane, (y, cb, cr))])
        for y, cb, cr in frames
    ]
    return Images(frames, images)


def either(frames: Iterable[Any], channel_order: ChannelOrder = "rgb") -> Images:
    """Describe a bracket of pictures, or of (y, cb, cr) tuples."""
    listed = frame_list(frames)
    if isinstance(listed[0], (tuple, list)) and getattr(next(iter(listed[0]), 0), "ndim", 0) == 2:
        return planar(as_yuv_frames(listed))
    return interleaved(as_arrays(listed), channel_order)
