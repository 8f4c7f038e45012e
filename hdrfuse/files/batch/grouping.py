"""Telling where one bracket ends and the next begins, from times and exposures.

A camera's shots are first cut into runs at pauses, and each run is then cut by the pattern of its
exposures. Neither is enough alone: a bracket dialled by hand can have minutes between its frames,
and a time-lapse can have no pause between its brackets.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

from ..._images import MAX_FRAMES
from ..plausibility import same_stops

_LONGEST_PAUSE = 300.0  # seconds
_BURST_PAUSE = 2.0  # seconds; too short to point the camera elsewhere
_BURST_PACE = 1.0  # seconds; the most that a clock of whole seconds shows within a fast burst
_BREAK_IN_RHYTHM = 4.0  # times the pauses next to it
_LEAST_SPREAD = 0.55  # stops from darkest to brightest; three frames a third apart have 0.67
_PATTERN_TOLERANCE = 0.4  # stops; shutter speeds are rounded to thirds


@dataclass(frozen=True)
class Exposure:
    path: Path
    time: float  # seconds, by the camera's clock
    duration: float  # seconds
    stops: float
    focal_length: float | None = None


SceneTest = Callable[[Path, Path], bool]


def group(shots: Sequence[Exposure], scenes_differ: SceneTest) -> Iterator[list[Path]]:
    """Splits one camera's shots, in order of time, into brackets and lists of a single shot."""
    for run in _runs(shots, scenes_differ):
        stops, start, previous = [shot.stops for shot in run], 0, 0
        while start < len(run):
            previous = _bracket_length(stops, start, previous)
            yield [shot.path for shot in run[start : start + previous]]
            start += previous


def _runs(shots: Sequence[Exposure], scenes_differ: SceneTest) -> Iterator[Sequence[Exposure]]:
    pauses = [_pause(*pair) for pair in pairwise(shots)]
    start = 0
    for index, (before, after) in enumerate(pairwise(shots)):
        if pauses[index] > _BURST_PAUSE and (
            pauses[index] > _LONGEST_PAUSE
            or before.focal_length != after.focal_length
            or (_breaks_rhythm(pauses, index) and not _ramp_goes_on(shots, index))
            or _burst_has_it_already(shots, pauses, index)
            or scenes_differ(before.path, after.path)
        ):
            yield shots[start : index + 1]
            start = index + 1
    yield shots[start:]


def _pause(before: Exposure, after: Exposure) -> float:
    """The least time for which the camera was idle.

    Some cameras stamp the start of an exposure and some its end, and noise reduction follows a long
    one with a dark frame that takes as long again.
    """
    return max(0.0, after.time - before.time - 2 * max(before.duration, after.duration))


def _breaks_rhythm(pauses: list[float], index: int) -> bool:
    """Whether the three shots before this pause, or the three after it, came much faster."""
    sides = pauses[max(0, index - 2) : index], pauses[index + 1 : index + 3]
    # Many clocks count whole seconds.
    paces = [max(side) + 1 for side in sides if len(side) == 2]
    return any(pauses[index] > _BREAK_IN_RHYTHM * pace for pace in paces)


def _ramp_goes_on(shots: Sequence[Exposure], index: int) -> bool:
    """Whether the exposures step evenly across this pause, as when a bracket was interrupted."""
    steps = [b.stops - a.stops for a, b in pairwise(shots[max(0, index - 1) : index + 3])]
    return len(steps) == 3 and _spread(steps) < min(_PATTERN_TOLERANCE, abs(steps[1]))


def _burst_has_it_already(shots: Sequence[Exposure], pauses: list[float], index: int) -> bool:
    """Whether a burst on one side of this pause has the exposure on the other, as a trial shot."""
    for first, across in ((index - 2, index + 1), (index + 1, index)):
        burst = [shot.stops for shot in shots[max(0, first) : first + 3]]
        is_fast = len(burst) == 3 and max(pauses[first : first + 2]) <= _BURST_PACE
        if is_fast and _is_among(shots[across].stops, burst):
            return True
    return False


def _bracket_length(stops: list[float], start: int, previous: int) -> int:
    """How many shots from `start` are one bracket, given how many the one before had."""
    if _repeats(stops, start - previous, previous):
        return previous
    if period := _period(stops, start):
        return period
    ahead = stops[start : start + MAX_FRAMES]
    length = _until_exposures_recur(ahead)
    length = next((at for at in range(1, length) if _period(stops, start + at) > 2), length)
    return length if _is_bracket(ahead[:length]) else 1


def _period(stops: list[float], start: int) -> int:
    """The length of a bracket that is shot twice running from `start`, or 0."""
    lengths = range(2, min(MAX_FRAMES, (len(stops) - start) // 2) + 1)
    return next((length for length in lengths if _repeats(stops, start, length)), 0)


def _repeats(stops: list[float], start: int, length: int) -> bool:
    """Whether two brackets of one pattern follow each other. The light may change in between."""
    first, second = stops[start : start + length], stops[start + length : start + 2 * length]
    if length < 2 or len(second) < length:
        return False
    drifts = [later - earlier for earlier, later in zip(first, second, strict=True)]
    return (
        _spread(drifts) < min(_PATTERN_TOLERANCE, _spread(first) / 2)
        and abs(drifts[0]) < _spread(first) / 2  # More is the same bracket going on.
        and _is_bracket(first)
    )


def _until_exposures_recur(stops: list[float]) -> int:
    """An exposure that comes round again starts a new bracket, but a long one may hold one twice.

    The same exposure twice running starts nothing: the shutter has reached its limit.
    """
    again = [
        at
        for at in range(2, len(stops))
        if _is_among(stops[at], stops[:at]) and not same_stops(stops[at], stops[at - 1])
    ]
    return len(stops) if not again or (len(again) == 1 and len(stops) >= 5) else again[0]


def _is_bracket(stops: list[float]) -> bool:
    distinct = sum(not _is_among(value, stops[:at]) for at, value in enumerate(stops))
    return _spread(stops) >= _LEAST_SPREAD and 2 * distinct > len(stops)


def _is_among(value: float, others: list[float]) -> bool:
    return any(same_stops(value, other) for other in others)


def _spread(values: list[float]) -> float:
    return max(values) - min(values)
