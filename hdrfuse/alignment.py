"""Finds how the frames of a hand-held bracket moved."""

from __future__ import annotations

import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hdrfuse._images import Array, CData, ChannelOrder, Images, either
from hdrfuse._native import call, ffi, flag, integer, lib, thread_count
from hdrfuse._options import Progress, call_with, part_of

_SHARE_OF_A_FUSION = 0.25  # of its progress


@dataclass(frozen=True, eq=False)
class Alignment:
    """What `align` found. Pass it to `fuse` as `align`."""

    transforms: NDArray[np.float64]
    """For each frame, in the order given, the 3x3 map from the reference's (x, y, 1) to it."""
    reference: int
    unmatched: tuple[int, ...]
    """Frames that could not be matched, and are left where they are."""
    common_area: tuple[int, int, int, int]
    """The left, top, width and height of a rectangle that every frame covers."""


def reference_frame(frames: Iterable[Any], *, channel_order: ChannelOrder = "rgb") -> int:
    """The index of the frame that alignment and deghosting follow unless told otherwise.

    It is the one nearest to mid-grey, leaving out the darkest and brightest of three or more.
    """
    images = either(frames, channel_order)
    index = ffi.new("int *")
    call(lib.hdrfuse_reference_frame, images.c, len(images), index)
    return int(index[0])


def align(
    frames: Iterable[Any],
    *,
    reference: int | None = None,
    channel_order: ChannelOrder = "rgb",
    threads: int | None = None,
    progress: Progress | None = None,
) -> Alignment:
    """Find each frame's shift, roll, scale and perspective against the reference frame.

    `frames` are as for `fuse` or `fuse_yuv`. A frame that is in line, or cannot be matched, gets
    exactly the identity. Without `reference`, it is that of `reference_frame`, unless that frame
    matches no other and its neighbour in exposure does.
    """
    return align_images(either(frames, channel_order), reference, threads, progress)


def align_images(
    images: Images, reference: int | None, threads: int | None, progress: Progress | None
) -> Alignment:
    count = len(images)
    index = lib.HDRFUSE_AUTO if reference is None else integer("reference", reference)
    found = ffi.new("hdrfuse_alignment *")
    arguments = (images.c, count, index, thread_count(threads))
    pixels = images.c[0].width * images.c[0].height * count
    call_with(lib.hdrfuse_align_with, arguments, [], found, progress, pixels)
    return Alignment(
        transforms=np.array([list(found.transforms[i]) for i in range(count)]).reshape(-1, 3, 3),
        reference=found.reference,
        unmatched=tuple(i for i in range(count) if found.matches[i] == lib.HDRFUSE_MATCH_UNMATCHED),
        common_area=tuple(found.common_area),
    )


def resolve(
    images: Images,
    align: bool | Alignment,
    reference: int | None,
    threads: int | None,
    progress: Progress | None,
    stacklevel: int,
) -> tuple[Alignment | None, Progress | None]:
    """What an `align` argument asks for, and the progress of the work that follows."""
    if isinstance(align, Alignment):
        if reference not in (None, align.reference):
            raise ValueError(f"reference is {reference}, but align has {align.reference}")
        return align, progress
    if not flag("align", align):
        return None, progress
    alignment = align_images(images, reference, threads, part_of(progress, 0, _SHARE_OF_A_FUSION))
    if alignment.unmatched:
        frames = ", ".join(f"frame {index}" for index in alignment.unmatched)
        warnings.warn(f"could not align {frames}; left in place", RuntimeWarning, stacklevel)
    return alignment, part_of(progress, _SHARE_OF_A_FUSION, 1)


def crop_to(alignment: Alignment, picture: Array) -> Array:
    left, top, width, height = alignment.common_area
    return np.ascontiguousarray(picture[top : top + height, left : left + width])


def to_core(alignment: Alignment, count: int) -> CData:
    transforms = np.asarray(alignment.transforms, dtype=np.float64)
    if transforms.shape != (count, 3, 3):
        raise ValueError(f"align has transforms of shape {transforms.shape} for {count} frames")
    core = ffi.new("hdrfuse_alignment *")
    core.reference = integer("the alignment's reference", alignment.reference)
    for index, transform in enumerate(transforms):
        core.transforms[index] = transform.ravel().tolist()
        if not np.array_equal(transform, np.eye(3)):
            core.matches[index] = lib.HDRFUSE_MATCH_MOVED
    return core
