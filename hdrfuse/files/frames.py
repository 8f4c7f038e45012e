"""Loading a bracket's files as frames of one size, depth, orientation and colour space."""

import os
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

import hdrfuse

from .colour import convert
from .errors import FileError, blaming
from .picture import Header, Metadata, Picture, Pixels
from .pixels import (
    depth_of,
    has_alpha,
    has_colour,
    upright,
    upright_view,
    with_channels,
    with_depth,
)
from .plausibility import doubts
from .reading import decode, read_header
from .thumbnail import likeness, thumbnail


@dataclass(frozen=True)
class Frames:
    pixels: list[Pixels]
    reference: int
    orientation: int  # the turn that all of them still need
    metadata: list[Metadata]  # each frame's, with the profile that they now share
    warnings: list[str]


def load_frames(paths: Sequence[Path], reference: int | None, threads: int | None) -> Frames:
    headers = _with_one_white_balance([read_header(path) for path in paths])
    # With a thread to spare, three frames on two cores take the time of one and a half, not two.
    with ThreadPoolExecutor(threads or (os.cpu_count() or 1) + 1) as pool:
        pictures = list(pool.map(decode, headers))
    warnings = [warning for picture in pictures for warning in picture.warnings]
    if reference is None:
        reference = _choose_reference([picture.pixels for picture in pictures])
    turns = _choose_turns(headers, pictures, reference)
    views = [upright_view(one.pixels, turn) for one, turn in zip(pictures, turns, strict=True)]
    _check_sizes(paths, views, reference)
    warnings += doubts(headers, [thumbnail(view) for view in views])
    pixels, profile, conversions = _in_one_format(paths, pictures, reference)
    metadata = [replace(picture.metadata, icc=profile) for picture in pictures]
    if len(set(turns)) == 1:  # Turning the result alone is less work.
        return Frames(pixels, reference, turns[0], metadata, warnings + conversions)
    return Frames(list(map(upright, pixels, turns)), reference, 1, metadata, warnings + conversions)


def _with_one_white_balance(headers: list[Header]) -> list[Header]:
    """Automatic white balance drifts between the frames of a RAW bracket."""
    balances = [header.white_balance for header in headers if header.white_balance]
    if not balances:
        return headers
    common = tuple(np.median(balances, axis=0).tolist())
    return [replace(header, white_balance=common) for header in headers]


def _choose_reference(frames: list[Pixels]) -> int:
    are_alike = len({(frame.shape, frame.dtype) for frame in frames}) == 1
    return hdrfuse.reference_frame(frames if are_alike else [thumbnail(frame) for frame in frames])


def _choose_turns(headers: list[Header], pictures: list[Picture], reference: int) -> list[int]:
    """Each frame's true orientation.

    Tags differ when an editor has turned one frame's pixels, and then each tag is right. They also
    differ when a camera that points up or down guesses anew for each shot, and then the pixels
    already agree. The pictures tell which it is.
    """
    lead = headers[reference].orientation
    target = upright_view(pictures[reference].pixels, lead)

    def fit(pixels: Pixels, turn: int) -> tuple[bool, float]:
        view = upright_view(pixels, turn)
        return view.shape[:2] == target.shape[:2], likeness(thumbnail(view), thumbnail(target)) or 0

    turns = [header.orientation for header in headers]
    return [
        lead if own == lead or fit(picture.pixels, lead) > fit(picture.pixels, own) else own
        for own, picture in zip(turns, pictures, strict=True)
    ]


def _check_sizes(paths: Sequence[Path], frames: list[Pixels], reference: int) -> None:
    sizes = [f"{frame.shape[1]}x{frame.shape[0]}" for frame in frames]
    usual = max([sizes[reference], *sizes], key=sizes.count)
    for path, size in zip(paths, sizes, strict=True):
        if size != usual:
            raise FileError(f"{path}: is {size} pixels, but {paths[sizes.index(usual)]} is {usual}")


def _in_one_format(
    paths: Sequence[Path], pictures: list[Picture], reference: int
) -> tuple[list[Pixels], bytes | None, list[str]]:
    """The frames with the most depth and channels that any has, their profile, and warnings."""
    depth = max(depth_of(picture.pixels) for picture in pictures)
    colour = any(has_colour(picture.pixels) for picture in pictures)
    alpha = any(has_alpha(picture.pixels) for picture in pictures)
    # A grey frame's profile cannot describe a result in colour.
    lead = next(p for p in [pictures[reference], *pictures] if has_colour(p.pixels) == colour)
    profile = lead.metadata.icc
    frames, warnings = [], []
    for path, picture in zip(paths, pictures, strict=True):
        pixels = with_depth(picture.pixels, depth)
        if picture.metadata.icc != profile:
            with blaming(path, "convert its colours to the other frames' profile"):
                pixels = convert(pixels, picture.metadata.icc, profile, colour=colour)
            warnings.append(f"{path}: converted to the colour profile of the reference frame")
        frames.append(with_channels(pixels, colour=colour, alpha=alpha))
    return frames, profile, warnings
