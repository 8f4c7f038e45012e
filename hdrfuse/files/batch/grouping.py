"""Telling where one bracket ends and the next begins.

Of all the ways to cut a camera's shots into brackets and single shots, the one with the greatest
weight of evidence is taken.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path

from ..._images import MAX_FRAMES
from ..plausibility import same_stops
from .evidence import BURST_PAUSE, Evidence
from .pictures import Pictures
from .shot import Look, Shot

_SIZE_TOLERANCE = 0.02  # of a side; a frame that was trimmed this little stays in its bracket
_LONGEST_PAUSE = 300.0  # seconds
_BENEFIT_OF_DOUBT = 1.5  # A bracket that falls short by less weight than this is worth a word.
_DOUBTED_SCENE = -9.0  # So is one that has this much weight to spare, but for its scenes.


@dataclass
class Groups:
    """Shots that are in neither list are single."""

    brackets: list[list[Path]] = field(default_factory=list)
    doubtful: list[list[Path]] = field(default_factory=list)


def group(shots: Sequence[Shot], look: Look) -> Groups:
    """Finds the brackets among a folder's shots, which are in the order of their names."""
    groups = Groups()
    runs = (run for series in _by_camera(shots) for run in _runs(series))
    for run in filter(_may_hold_a_bracket, runs):
        paths = [shot.path for shot in run]
        brackets, doubtful = _cut(Evidence(run, Pictures(list(look(paths)))), len(run))
        groups.brackets += [paths[frames.start : frames.stop] for frames in brackets]
        groups.doubtful += [paths[frames.start : frames.stop] for frames in doubtful]
    return groups


def _by_camera(shots: Sequence[Shot]) -> Iterator[list[Shot]]:
    """Shots of one camera and size, with the same kinds of tags, in the order of shooting."""
    sizes: list[tuple[int, int]] = []
    cameras = defaultdict(list)
    for shot in shots:
        size = next((size for size in sizes if _are_close(size, shot.size)), shot.size)
        if size not in sizes:
            sizes.append(size)
        cameras[shot.camera, size, shot.time is None, shot.stops is None].append(shot)
    for series in cameras.values():
        if len({(shot.time, shot.stops, shot.bias) for shot in series}) == 1:
            # Frames that were developed from one file, or given its tags, differ only in pixels.
            yield [Shot(shot.path) for shot in series]
        else:
            yield sorted(series, key=lambda shot: shot.time or 0)


def _are_close(size: tuple[int, int], other: tuple[int, int]) -> bool:
    sides = zip(size, other, strict=True)
    return all(math.isclose(a, b, rel_tol=_SIZE_TOLERANCE, abs_tol=2) for a, b in sides)


def _runs(shots: Sequence[Shot]) -> Iterator[Sequence[Shot]]:
    """Cuts where no bracket goes on, whatever else is known."""
    start = 0
    for index, (before, after) in enumerate(pairwise(shots), 1):
        pause = before.pause_before(after) or 0
        has_zoomed = pause > BURST_PAUSE and before.focal_length != after.focal_length
        if pause > _LONGEST_PAUSE or has_zoomed:
            yield shots[start:index]
            start = index
    yield shots[start:]


def _may_hold_a_bracket(run: Sequence[Shot]) -> bool:
    """Spares the decoding of shots whose tags all give one exposure."""
    return any(
        not same_stops(run[0].stops, shot.stops) or run[0].differs_in_bias(shot) for shot in run[1:]
    )


def _cut(evidence: Evidence, count: int) -> tuple[list[range], list[range]]:
    """The brackets, and what may be brackets among the shots that are left."""
    sure, possible = {}, {}
    for frames in _candidates(evidence, count):
        if (weight := evidence.of_settings(frames)) == -math.inf:
            continue
        if (weight := weight + evidence.of_brightness(frames)) == -math.inf:
            continue
        scene = evidence.of_scene(frames)
        sure[frames] = weight + scene
        possible[frames] = weight + max(scene + _BENEFIT_OF_DOUBT, _DOUBTED_SCENE)
    brackets = _heaviest(sure, count)
    taken = {at for frames in brackets for at in frames}
    left = {frames: weight for frames, weight in possible.items() if taken.isdisjoint(frames)}
    return brackets, _heaviest(left, count)


def _candidates(evidence: Evidence, count: int) -> Iterator[range]:
    for start in range(count):
        for stop in range(start + 2, min(start + MAX_FRAMES, count) + 1):
            if evidence.is_hopeless(range(start, stop)):
                break
            yield range(start, stop)


def _heaviest(weights: dict[range, float], count: int) -> list[range]:
    """The ranges that do not overlap and together weigh most. A single shot weighs nothing."""
    totals, last = [0.0], [range(0)]  # the best for each number of shots, and its last range
    for stop in range(1, count + 1):
        options = {range(stop - 1, stop): totals[-1]}
        for start in range(max(0, stop - MAX_FRAMES), stop - 1):
            frames = range(start, stop)
            options[frames] = totals[start] + weights.get(frames, -math.inf)
        last.append(max(options, key=options.__getitem__))
        totals.append(options[last[-1]])
    chosen = []
    while count:
        chosen.append(last[count])
        count = last[count].start
    return [frames for frames in reversed(chosen) if len(frames) > 1]
