"""Exposure times as a camera's dial shows them."""

import math

_PER_SECOND = (
    "8000 6400 5000 4000 3200 2500 2000 1600 1250 1000 800 640 500 400 320 250 200 160 125 100 "
    "80 60 50 40 30 25 20 15 13 10 8 6 5 4"
)
_SECONDS = "0.3 0.4 0.5 0.6 0.8 1 1.3 1.6 2 2.5 3.2 4 5 6 8 10 13 15 20 25 30"
_DIAL = [1 / int(mark) for mark in _PER_SECOND.split()] + list(map(float, _SECONDS.split()))


def nearest_mark(seconds: float, limits: tuple[float, float] = (0, math.inf)) -> float:
    """The nearest third-stop speed within the limits, or the time itself past the dial's ends."""
    if not _DIAL[0] <= seconds <= _DIAL[-1]:
        return seconds
    marks = [mark for mark in (*_DIAL, *limits) if mark > 0 and limits[0] <= mark <= limits[1]]
    return min(marks, key=lambda mark: abs(math.log(mark / seconds)))


def written(seconds: float) -> str:
    """Such as "1/250 s" or "0.8 s"."""
    if seconds <= 1 / 4:
        return f"1/{float(f'{1 / seconds:.3g}'):g} s"
    return f"{float(f'{seconds:.3g}'):g} s"


def written_stops(seconds: float, metered: float) -> str:
    """Such as "-2.3 EV"."""
    return f"{round(10 * math.log2(seconds / metered)) / 10:+.1f} EV"
