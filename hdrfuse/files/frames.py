"""Loading a bracket's files as frames of one size, depth, orientation and colour space."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from operator import attrgetter
from pathlib import Path

import hdrfuse

from .._options import Progress, part_of
from . import layers
from .background import DECODERS, in_background
from .colour import convert
from .errors import FileError, blaming
from .levels import is_raw, settle_levels, with_one_development
from .picture import Area, Header, Metadata, Picture, Pixels, Place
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
from .reading import decode, read_headers
from .thumbnail import likeness, thumbnail

_UNPACKED = 0.2  # of the time that RAW frames take to load


@dataclass(frozen=True)
class Loading:
    """How files are taken. The defaults suit a camera's bracket."""

    turn: bool = True  # by EXIF's orientation
    bracket: bool = True  # Insist on two frames, and warn if they do not look like one bracket.
    layers: bool = False  # Take them as layers, of any sizes, even if no tag says that they are.
    canvas: Area | None = None  # what the layers' canvas must include


@dataclass(frozen=True)
class Frames:
    pixels: list[Pixels]
    names: list[str]
    reference: int
    orientation: int  # the turn that all of them still need
    metadata: list[Metadata]  # each frame's, with the profile that they now share
    warnings: list[str]
    are_layers: bool  # and so in line already


def load_frames(
    paths: Sequence[Path],
    loading: Loading,
    *,
    reference: int | None = None,
    white_level: float | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Frames:
    headers = [
        replace(one, white_level=white_level) for path in paths for one in read_headers(path)
    ]
    for header in filter(attrgetter("is_radiance"), headers):
        raise FileError(f"{header.name}: holds radiance, and is not a frame of a bracket")
    if not loading.turn:
        headers = [replace(header, orientation=1) for header in headers]
    names = [header.name for header in headers]
    threads = threads or DECODERS
    headers = [replace(header, threads=max(threads // len(headers), 1)) for header in headers]
    if any(map(is_raw, headers)):
        headers = with_one_development(headers, threads, part_of(progress, 0, _UNPACKED))
        progress = part_of(progress, _UNPACKED, 1)
    pictures = in_background([partial(decode, header) for header in headers], threads, progress)
    warnings = [warning for picture in pictures for warning in picture.warnings]
    warnings += settle_levels(headers, pictures)
    are_layers = loading.layers or loading.canvas is not None or layers.are_layers(headers)
    if are_layers:
        _lay_out(headers, pictures, loading.canvas)
    if reference is None:
        reference = _choose_reference([picture.pixels for picture in pictures])
    turns = _choose_turns(headers, pictures, reference)
    views = [upright_view(one.pixels, turn) for one, turn in zip(pictures, turns, strict=True)]
    _check_sizes(names, views, reference)
    if loading.bracket and not are_layers:
        warnings += doubts(headers, [thumbnail(view) for view in views])
    pixels, profile, conversions = _in_one_format(names, pictures, reference)
    metadata = [
        replace(picture.metadata.turned(turn), icc=profile)
        for picture, turn in zip(pictures, turns, strict=True)
    ]
    turn = turns[0]  # Turning the result alone is less work.
    if len(set(turns)) > 1:
        pixels, turn = list(map(upright, pixels, turns)), 1
    return Frames(pixels, names, reference, turn, metadata, warnings + conversions, are_layers)


def _lay_out(headers: list[Header], pictures: list[Picture], least: Area | None) -> None:
    """Puts the pictures on one canvas, in place to save memory."""
    areas = [layers.area_of(header) for header in headers]
    canvas = layers.union([*areas, least] if least else areas)
    places = [header.metadata.place for header in headers if header.metadata.place]
    full_size = max((place.full_size for place in places if place.full_size), default=None)
    place = Place(canvas.left, canvas.top, full_size) if places else None
    for index, (picture, area) in enumerate(zip(pictures, areas, strict=True)):
        pixels = layers.on_canvas(picture.pixels, area, canvas)
        pictures[index] = Picture(pixels, replace(picture.metadata, place=place))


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


def _check_sizes(names: list[str], frames: list[Pixels], reference: int) -> None:
    sizes = [f"{frame.shape[1]}x{frame.shape[0]}" for frame in frames]
    usual = max([sizes[reference], *sizes], key=sizes.count)
    for name, size in zip(names, sizes, strict=True):
        if size != usual:
            raise FileError(f"{name}: is {size} pixels, but {names[sizes.index(usual)]} is {usual}")


def _in_one_format(
    names: list[str], pictures: list[Picture], reference: int
) -> tuple[list[Pixels], bytes | None, list[str]]:
    """The frames with the most depth and channels that any has, their profile, and warnings."""
    depth = max(depth_of(picture.pixels) for picture in pictures)
    colour = any(has_colour(picture.pixels) for picture in pictures)
    alpha = any(has_alpha(picture.pixels) for picture in pictures)
    # A grey frame's profile cannot describe a result in colour.
    lead = next(p for p in [pictures[reference], *pictures] if has_colour(p.pixels) == colour)
    profile = lead.metadata.icc
    frames, warnings = [], []
    for name, picture in zip(names, pictures, strict=True):
        pixels = with_depth(picture.pixels, depth)
        if picture.metadata.icc != profile:
            with blaming(name, "convert its colours to the other frames' profile"):
                pixels = convert(pixels, picture.metadata.icc, profile, colour=colour)
            warnings.append(f"{name}: converted to the colour profile of the reference frame")
        frames.append(with_channels(pixels, colour=colour, alpha=alpha))
    return frames, profile, warnings
