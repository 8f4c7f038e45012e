"""Exposure times as a camera's dial shows them."""

import math

from ..exposure.speeds import THIRD_STOPS, by_seconds, nearest

_DIAL = list(by_seconds(THIRD_STOPS))


def nearest_mark(seconds: float, limits: tuple[float, float] = (0, math.inf)) -> float:
    """The nearest third-stop speed within the limits, or the time itself past the dial's ends."""
    if not _DIAL[0] <= seconds <= _DIAL[-1]:
        return seconds
    marks = [mark for mark in (*_DIAL, *limits) if mark > 0 and limits[0] <= mark <= limits[1]]
    return nearest(marks, seconds)


def written(seconds: float) -> str:
    """Such as "1/250 s" or "0.8 s"."""
    if seconds <= 1 / 4:
        return f"1/{float(f'{1 / seconds:.3g}'):g} s"
    return f"{float(f'{seconds:.3g}'):g} s"


def written_stops(seconds: float, metered: float) -> str:
    """Such as "-2.3 EV"."""
    return f"{round(10 * math.log2(seconds / metered)) / 10:+.1f} EV"
