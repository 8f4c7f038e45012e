"""Taking a folder's shots in sets of a given size."""

from collections.abc import Sequence
from pathlib import Path

from .shot import Look, Shot, changes_of_scene


def in_sets(shots: Sequence[Shot], count: int, look: Look) -> list[list[Path]]:
    """Goes by the clock, unless a shot lacks it or the order given mixes fewer scenes.

    A last set may be short.
    """
    by_name = _cut(shots, count)
    if any(shot.time is None for shot in shots):
        return by_name
    by_time = _cut(sorted(shots, key=lambda shot: shot.time or 0), count)
    if {*map(frozenset, by_time)} == {*map(frozenset, by_name)}:
        return by_time
    paths = [shot.path for shot in shots]
    glimpses = dict(zip(paths, look(paths), strict=True))

    def mixing(sets: list[list[Path]]) -> int:
        return sum(changes_of_scene(map(glimpses.get, paths)) for paths in sets)

    return min(by_time, by_name, key=mixing)


def _cut(shots: Sequence[Shot], count: int) -> list[list[Path]]:
    paths = [shot.path for shot in shots]
    return [paths[start : start + count] for start in range(0, len(paths), count)]
