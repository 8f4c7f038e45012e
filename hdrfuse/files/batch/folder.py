"""Finding the photographs in a folder, and the brackets among them."""

import os
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime
from functools import lru_cache
from itertools import pairwise
from pathlib import Path

from ..errors import FileError, describe
from ..formats import FORMAT_OF_SUFFIX
from ..metadata.exif import CameraSettings
from ..picture import Pixels
from ..reading import decode, read_header
from ..thumbnail import differ_in_scene, thumbnail
from .grouping import Exposure, group

# Of several files from one press of the shutter, the first kind that is there is used.
PREFERENCES = {
    "jpeg": ("jpeg", "heic", "tiff", "png", "webp", "raw"),
    "raw": ("raw", "tiff", "png", "jpeg", "heic", "webp"),
}
ALREADY_FUSED = "made by hdrfuse"
_HIDDEN = (".", "@eaDir", "__MACOSX", "$RECYCLE.BIN", "System Volume Information")


@dataclass
class Survey:
    """Every photograph that was found is in one of these."""

    brackets: list[list[Path]] = field(default_factory=list)
    skipped: dict[Path, str] = field(default_factory=dict)  # with the reason
    unreadable: dict[Path, str] = field(default_factory=dict)  # with the error
    lost_neighbours: dict[Path, Path] = field(default_factory=dict)  # the unreadable file by each


@dataclass(frozen=True)
class _Photo:
    path: Path
    shot: CameraSettings | None = None  # None if unreadable
    size: tuple[int, ...] = ()


def survey(folder: Path, *, leave_out: Path, count: int | None, prefer: str) -> Survey:
    """Looks through `folder` and those below it. A bracket never spans two folders."""
    found = Survey()
    for paths in _listings(folder, leave_out, found):
        photos = list(_inspect(_one_for_each_shot(paths, prefer, found), found))
        if count:
            _group_by_count(photos, count, found)
        else:
            _group_by_exif(photos, found)
            for pair in pairwise(photo.path for photo in photos):
                beside = (pair, pair[::-1])
                found.lost_neighbours |= {a: b for a, b in beside if b in found.unreadable}
    found.brackets.sort(key=lambda paths: _name_order(paths[0]))
    return found


def _listings(folder: Path, leave_out: Path, found: Survey) -> Iterator[list[Path]]:
    def note(error: OSError) -> None:
        found.unreadable[Path(error.filename)] = describe(error)

    for parent, folders, names in os.walk(folder, onerror=note):
        folders[:] = sorted(
            name
            for name in folders
            if not name.startswith(_HIDDEN) and Path(parent, name).resolve() != leave_out.resolve()
        )
        paths = (Path(parent, name) for name in names if not name.startswith("."))
        yield sorted((p for p in paths if p.suffix.lower() in FORMAT_OF_SUFFIX), key=_name_order)


def _name_order(path: Path) -> tuple[list[str | int], Path]:
    """Puts 9.jpg before 10.jpg."""
    parts = re.split(r"(\d+)", str(path).casefold())
    return [int(part) if index % 2 else part for index, part in enumerate(parts)], path


def _one_for_each_shot(paths: list[Path], prefer: str, found: Survey) -> Iterator[Path]:
    def rank(path: Path) -> int:
        return PREFERENCES[prefer].index(FORMAT_OF_SUFFIX[path.suffix.lower()])

    twins = defaultdict(list)
    for path in paths:
        twins[path.stem.casefold()].append(path)
    for same_shot in twins.values():
        chosen, *others = sorted(same_shot, key=rank)
        found.skipped.update(dict.fromkeys(others, f"the same shot as {chosen.name}"))
        yield chosen


def _inspect(paths: Iterator[Path], found: Survey) -> Iterator[_Photo]:
    for path in paths:
        try:
            header = read_header(path)
        except FileError as error:
            found.unreadable[path] = str(error)
            yield _Photo(path)
            continue
        if header.metadata.exif.is_fused:
            found.skipped[path] = ALREADY_FUSED
        else:
            yield _Photo(
                path, header.metadata.exif.shot(), (*sorted((header.width, header.height)),)
            )


def _group_by_count(photos: list[_Photo], count: int, found: Survey) -> None:
    """An unreadable file keeps its place, so that it spoils one bracket and not all that follow."""
    times = {photo.path: photo.shot.taken for photo in photos if photo.shot and photo.shot.taken}
    paths = [photo.path for photo in photos]
    if len(times) == len(paths):
        paths.sort(key=times.__getitem__)
    whole = len(paths) - len(paths) % count
    found.brackets += [paths[start : start + count] for start in range(0, whole, count)]
    found.skipped.update(dict.fromkeys(paths[whole:], f"left over from brackets of {count}"))
    for path in paths[:whole]:
        found.unreadable.pop(path, None)  # Its bracket will fail, and name it.


def _group_by_exif(photos: list[_Photo], found: Survey) -> None:
    cameras = defaultdict(list)
    for photo in photos:
        if (shot := photo.shot) is None:
            continue
        if shot.taken is None or shot.stops is None:
            found.skipped[photo.path] = "no date or exposure in its EXIF; --count groups by name"
            continue
        time = (shot.taken - datetime.min).total_seconds()
        exposure = Exposure(
            photo.path, time, shot.exposure_time or 0, shot.stops, shot.focal_length
        )
        cameras[shot.camera, photo.size].append(exposure)
    thumbnail_of = lru_cache(maxsize=2)(_thumbnail_file)

    def scenes_differ(first: Path, second: Path) -> bool:
        try:
            return differ_in_scene(thumbnail_of(first), thumbnail_of(second))
        except FileError:  # Left in its bracket, the file will be reported with it.
            return False

    for shots in cameras.values():
        for paths in group(sorted(shots, key=lambda shot: shot.time), scenes_differ):
            if len(paths) > 1:
                found.brackets.append(paths)
            else:
                found.skipped[paths[0]] = "a single shot"


def _thumbnail_file(path: Path) -> Pixels:
    return thumbnail(decode(read_header(path), rough=True).pixels)
