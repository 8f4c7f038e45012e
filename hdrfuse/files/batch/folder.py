"""Sorting a folder's files into brackets, and those that are in none."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import pairwise
from pathlib import Path

from ..errors import FileError
from ..formats import FORMAT_OF_SUFFIX
from ..reading import read_header
from .counting import in_sets
from .grouping import group
from .listing import listings, name_order
from .shot import Glimpse, Look, Shot, changes_of_scene

# Of several files from one press of the shutter, the first kind that is there is used. None stands
# for any kind that is not listed.
PREFERENCES = {
    "jpeg": ("jpeg", "heic", "tiff", "png", "webp", None, "raw"),
    "raw": ("raw", "tiff", "png", "jpeg", "heic", "webp", None),
}
_ALREADY_FUSED = "made by hdrfuse"


@dataclass
class Survey:
    """Every photograph that was found is in one of the first three."""

    brackets: list[list[Path]] = field(default_factory=list)
    skipped: dict[Path, str] = field(default_factory=dict)  # with the reason
    unreadable: dict[Path, str] = field(default_factory=dict)  # with the error
    doubtful: list[list[Path]] = field(default_factory=list)  # skipped, but perhaps brackets
    lost_neighbours: dict[Path, Path] = field(default_factory=dict)  # the unreadable file by each

    def photographs(self) -> list[Path]:
        """All but hdrfuse's own results."""
        skipped = (path for path, why in self.skipped.items() if why != _ALREADY_FUSED)
        return [*(path for paths in self.brackets for path in paths), *skipped, *self.unreadable]


def survey(
    folder: Path, look: Look, *, leave_out: Path, count: int | None, by_name: bool, prefer: str
) -> Survey:
    """Looks through `folder` and those below it. A bracket never spans two folders."""
    found = Survey()
    for paths in listings(folder, leave_out, found.skipped, found.unreadable):
        shots = list(_inspect(_one_for_each_shot(paths, prefer, found), found))
        if by_name:
            shots = [replace(shot, time=None) for shot in shots]
        if count:
            _group_by_count(shots, count, look, found)
        else:
            _group_by_evidence(shots, look, found)
    found.brackets.sort(key=lambda paths: name_order(paths[0]))
    return found


def _one_for_each_shot(paths: list[Path], prefer: str, found: Survey) -> Iterator[Path]:
    def rank(path: Path) -> int:
        kinds, kind = PREFERENCES[prefer], FORMAT_OF_SUFFIX[path.suffix.lower()]
        return kinds.index(kind if kind in kinds else None)

    twins = defaultdict(list)
    for path in paths:
        twins[path.stem.casefold()].append(path)
    for same_shot in twins.values():
        chosen, *others = sorted(same_shot, key=rank)
        found.skipped.update(dict.fromkeys(others, f"the same shot as {chosen.name}"))
        yield chosen


def _inspect(paths: Iterator[Path], found: Survey) -> Iterator[Shot]:
    for path in paths:
        try:
            header = read_header(path)
        except FileError as error:
            found.unreadable[path] = str(error)
            yield Shot(path)
            continue
        if header.metadata.exif.is_fused:
            found.skipped[path] = _ALREADY_FUSED
        elif header.pages == 1:
            yield Shot.of(path, header.metadata.exif.shot(), header.width, header.height)
        elif changes_of_scene(Glimpse.of(path, page) for page in range(header.pages)):
            found.skipped[path] = "its pages show different scenes"
        else:
            found.brackets.append([path])


def _group_by_count(shots: list[Shot], count: int, look: Look, found: Survey) -> None:
    """An unreadable file keeps its place, so that it spoils one bracket and not all that follow."""
    for paths in in_sets(shots, count, look):
        if len(paths) < count:
            found.skipped.update(dict.fromkeys(paths, f"left over from brackets of {count}"))
            continue
        found.brackets.append(paths)
        for path in paths:
            found.unreadable.pop(path, None)  # Its bracket will fail, and name it.


def _group_by_evidence(shots: list[Shot], look: Look, found: Survey) -> None:
    readable = [shot for shot in shots if shot.path not in found.unreadable]
    groups = group(readable, look)
    found.brackets += groups.brackets
    found.doubtful += groups.doubtful
    fused = {path for paths in groups.brackets for path in paths}
    found.skipped |= {shot.path: _why_single(shot) for shot in readable if shot.path not in fused}
    for paths in groups.doubtful:
        reason = f"unsure whether {paths[0].name} to {paths[-1].name} are single shots or a bracket"
        found.skipped.update(dict.fromkeys(paths, reason))
    for pair in pairwise(shot.path for shot in shots):
        found.lost_neighbours |= {a: b for a, b in (pair, pair[::-1]) if b in found.unreadable}


def _why_single(shot: Shot) -> str:
    if shot.bracketing:
        return "a single shot, though the camera was bracketing: no other frame goes with it"
    return "a single shot"
