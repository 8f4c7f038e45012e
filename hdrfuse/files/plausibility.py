"""Signs that the files given are not one bracket."""

from collections.abc import Iterator
from itertools import pairwise

from .picture import Header, Pixels
from .thumbnail import differ_in_scene

SAME_STOPS = 0.15  # under half the smallest step that cameras bracket by


def doubts(headers: list[Header], thumbnails: list[Pixels]) -> Iterator[str]:
    """Compares each frame with the next brighter one."""
    levels = [float(cells.mean()) for cells in thumbnails]
    stops = [header.metadata.exif.shot().stops for header in headers]
    for a, b in pairwise(sorted(range(len(headers)), key=levels.__getitem__)):
        names = f"{headers[a].name} and {headers[b].name}"
        if differ_in_scene(thumbnails[a], thumbnails[b]):
            yield f"{names} seem to show different scenes"
        # EXIF cannot decide alone: frames developed from one RAW file all carry the same.
        tolerance = 0.1 if same_stops(stops[a], stops[b]) else 0.005
        if levels[b] - levels[a] <= tolerance * levels[b]:
            yield f"{names} have the same exposure"


def same_stops(first: float | None, second: float | None) -> bool:
    return first is not None and second is not None and abs(first - second) < SAME_STOPS
