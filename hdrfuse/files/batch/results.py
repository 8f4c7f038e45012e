"""Naming a bracket's result, and telling whether a file of that name was made from it.

Names alone cannot tell: a camera starts its numbers again when its card is formatted.
"""

import os
import re
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import count
from pathlib import Path

from ..errors import FileError
from ..metadata.xmp import has_gain_map
from ..picture import Header
from ..provenance import fingerprint, recorded
from ..reading import read_header
from ..thumbnail import OTHER_SCENE
from .shot import Glimpse

_NUMBER = r"(?:-\d+)?"  # tells apart results whose first frames have one name
_SAME_VIEW = 0.4  # the likeness that a result without a date must have to one of its frames


def length_of(bracket: Sequence[Path]) -> int:
    """A bracket of one file has its frames as pages."""
    return len(bracket) if len(bracket) > 1 else read_header(bracket[0]).pages


class Results:
    """The names that a batch's results may take. None is that of one of the `photographs`."""

    def __init__(self, photographs: Iterable[Path], *, overwrite: bool, hdr: bool) -> None:
        self._photographs = {os.path.realpath(path) for path in photographs}
        self._overwrite, self._hdr = overwrite, hdr
        self._names_in = cache(_names_in)

    def name_for(self, frames: Sequence[Path], folder: Path, suffix: str) -> tuple[Path, bool]:
        """The path of the frames' result, and whether it exists.

        The name counts the frames, so a bracket that has grown gets a name of its own. A result
        that lacks the gain map that is asked for is theirs only to overwrite.
        """
        usual = folder / f"{frames[0].stem}_fused{length_of(frames)}.{suffix}"
        while self._is_photograph(usual):
            usual = usual.with_stem(f"{usual.stem}_")
        own = [path for path in self._existing(usual) if _was_made_from(path, frames)]
        fit = [
            path for path in own if not self._hdr or has_gain_map(read_header(path).metadata.xmp)
        ]
        if fit or (own and self._overwrite):
            return (fit or own)[0], True
        numbered = (usual.with_stem(f"{usual.stem}-{number}") for number in count(2))
        return (usual if self._is_free(usual) else next(filter(self._is_free, numbered))), False

    def _existing(self, usual: Path) -> Iterator[Path]:
        """Looks at every number, since an earlier result may have been deleted."""
        pattern = re.compile(re.escape(usual.stem) + _NUMBER + re.escape(usual.suffix), re.I)
        names = filter(pattern.fullmatch, self._names_in(usual.parent))
        paths = (usual.with_name(name) for name in sorted(names, key=lambda n: (len(n), n)))
        return (path for path in paths if path.is_file() and not self._is_photograph(path))

    def _is_free(self, path: Path) -> bool:
        """Even `overwrite` replaces only what is not the result of other frames."""
        if self._is_photograph(path):
            return False
        if not os.path.lexists(path):
            return True
        try:
            return self._overwrite and not read_header(path).metadata.exif.is_fused
        except FileError:
            return True

    def _is_photograph(self, path: Path) -> bool:
        return os.path.realpath(path) in self._photographs


def _names_in(folder: Path) -> list[str]:
    try:
        return [path.name for path in folder.iterdir()]
    except OSError:  # If it cannot be written either, the bracket will say so.
        return []


def _was_made_from(path: Path, frames: Sequence[Path]) -> bool:
    try:
        header = read_header(path)
        if sources := recorded(header):
            return sources == fingerprint(frames)
        return _resembles(header, frames)
    except FileError:
        return False


def _resembles(result: Header, frames: Sequence[Path]) -> bool:
    """For a result that records no sources: one by hdrfuse 1.0, or one that has been edited since.

    It has the date of one of its frames, if any, and their view.
    """
    taken = result.metadata.exif.shot().taken
    if taken and taken not in (read_header(path).metadata.exif.shot().taken for path in frames):
        return False
    if not (glimpse := Glimpse.of(result.path)):
        return False
    scores = []
    for frame in filter(None, map(Glimpse.of, frames)):
        if (score := glimpse.likeness(frame)) is not None:
            if score >= _SAME_VIEW:
                return True
            scores.append(score)
    return not scores or (taken is not None and max(scores) >= 2 * OTHER_SCENE)
