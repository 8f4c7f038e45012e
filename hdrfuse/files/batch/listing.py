"""Finding the photographs in a folder and those below it."""

import os
import re
from collections.abc import Iterator
from pathlib import Path

from ..errors import describe
from ..formats import FORMAT_OF_SUFFIX

_HIDDEN = (".", "@eaDir", "__MACOSX", "$RECYCLE.BIN", "System Volume Information")
# What cameras, editors and systems keep beside photographs, and nobody expects to see fused.
_COMPANIONS = (
    ".aae .bin .cos .csv .ctg .dat .db .dop .gpx .htm .html .ind .ini .json .log .md .pp3 .pto "
    ".srt .txt .xml .xmp .3gp .avi .insv .lrf .lrv .m4v .mkv .mov .mp4 .mts .thm .wav"
)


def listings(
    top: Path, leave_out: Path, skipped: dict[Path, str], unreadable: dict[Path, str]
) -> Iterator[list[Path]]:
    """Each folder's photographs, in order of name. What is passed over goes into the two dicts."""

    def note(error: OSError) -> None:
        unreadable[Path(error.filename)] = describe(error)

    trees = [top.resolve()]

    def is_entered(folder: Path) -> bool:
        if folder.name.startswith(_HIDDEN) or (target := folder.resolve()) == leave_out.resolve():
            return False
        if not folder.is_symlink():
            return target not in trees  # A link may have led here first.
        if any(target.is_relative_to(tree) for tree in trees):
            skipped[folder] = f"a link to {target}, which is searched anyway"
        elif trees[0].is_relative_to(target):
            skipped[folder] = f"a link to {target}, which holds the whole batch"
        else:
            trees.append(target)
        return folder not in skipped

    for parent, folders, names in os.walk(top, onerror=note, followlinks=True):
        folders[:] = [name for name in sorted(folders) if is_entered(Path(parent, name))]
        paths = sorted((Path(parent, name) for name in names if name[0] != "."), key=name_order)
        skipped.update((path, why) for path in paths if (why := _why_ignored(path)))
        yield [path for path in paths if path.suffix.lower() in FORMAT_OF_SUFFIX]


def name_order(path: Path) -> tuple[list[str | int], Path]:
    """Puts 9.jpg before 10.jpg."""
    parts = re.split(r"(\d+)", str(path).casefold())
    return [int(part) if index % 2 else part for index, part in enumerate(parts)], path


def _why_ignored(path: Path) -> str | None:
    suffix = path.suffix.lower()
    if suffix in FORMAT_OF_SUFFIX or suffix in _COMPANIONS.split():
        return None
    if not os.path.exists(path):  # noqa: PTH110, as Path's raises in a folder without permission
        return "ignored, as it is a link that leads nowhere"
    return f"ignored, as batch does not read {suffix or 'extensionless'} files"
