"""Merging a bracket into linear light."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _images
from .._native import ffi, flag, integer, lib, thread_count, wrap_mode
from .._options import Option, Progress, call_with
from .._plan import Wrap
from ..alignment import Alignment, crop_to, resolve, to_core
from .response import CameraResponse, response_or_srgb
from .sweep import equivalent_times


def merge_radiance(
    frames: Iterable[ArrayLike],
    times: Iterable[float] | None = None,
    response: CameraResponse | None = None,
    *,
    isos: Iterable[float] | None = None,
    apertures: Iterable[float] | None = None,
    align: bool | Alignment = False,
    crop: bool = False,
    deghost: bool = False,
    reference: int | None = None,
    wrap: Wrap = "none",
    channel_order: _images.ChannelOrder = "rgb",
    threads: int | None = None,
    progress: Progress | None = None,
) -> NDArray[np.float32]:
    """Merge frames into linear radiance, HxWx3 or HxW, each counting by how little noise it has.

    A radiance of 1 gives mid-grey in one second, at the first frame's ISO and aperture. Without
    `times`, exposures are found from the pictures, and 1 is mid-grey in the reference frame.
    Without a `response` the frames are taken to be sRGB. What is clipped in every frame gets the
    value that the shortest or the longest exposure shows. The other options are those of `fuse`.

    >>> frames = [np.full((2, 2), level, np.uint8) for level in (64, 128)]
    >>> float(merge_radiance(frames, [1 / 8, 1 / 2], CameraResponse.gamma(2))[0, 0].round(2))
    2.0
    """
    arrays = _images.as_arrays(frames, any_dtypes=True)
    images = _images.interleaved(arrays, channel_order)
    options = exposure_options(len(arrays), times, response, isos, apertures)
    settings = ffi.new("hdrfuse_settings *", lib.hdrfuse_default_settings())
    settings.deghost, settings.threads = flag("deghost", deghost), thread_count(threads)
    settings.wrap = wrap_mode(wrap)
    if reference is not None:
        settings.reference = integer("reference", reference)
    alignment, progress = resolve(images, align, reference, threads, progress, stacklevel=3)

    height, width, channels = np.atleast_3d(arrays[0]).shape
    radiance = np.empty((height, width, 3) if channels >= 3 else (height, width), np.float32)
    out = _images.interleaved([radiance], channel_order)
    transforms = ffi.NULL if alignment is None else to_core(alignment, len(arrays))
    arguments = (images.c, len(images), settings, transforms)
    pixels = height * width * len(arrays)
    call_with(lib.hdrfuse_merge_radiance, arguments, options, out.c, progress, pixels)
    return crop_to(alignment, radiance) if flag("crop", crop) and alignment else radiance


def exposure_options(
    count: int,
    times: Iterable[float] | None,
    response: CameraResponse | None,
    isos: Iterable[float] | None = None,
    apertures: Iterable[float] | None = None,
) -> list[Option]:
    """What is known of the frames' exposures, for the core."""
    curve = ffi.new("hdrfuse_response *", [response_or_srgb(response).log_exposure.tolist()])
    options = [(lib.HDRFUSE_OPTION_RESPONSE, 0.0, curve)]
    if times is not None:
        seconds = equivalent_times(count, times, isos, apertures).tolist()
        options.append((lib.HDRFUSE_OPTION_TIMES, 0.0, ffi.new("double[]", seconds)))
    elif isos is not None or apertures is not None:
        raise ValueError("isos and apertures need times")
    return options
