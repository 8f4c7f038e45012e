"""Shutter speeds: the steps that cameras offer, and how they spell them."""

import math
import re
from collections.abc import Iterable

_PER_SECOND = (
    "8000 6400 5000 4000 3200 2500 2000 1600 1250 1000 800 640 500 400 320 250 200 160 125 100 "
    "80 60 50 40 30 25 20 15 13 10 8 6 5 4"
)
_SECONDS = "0.3 0.4 0.5 0.6 0.8 1 1.3 1.6 2 2.5 3.2 4 5 6 8 10 13 15 20 25 30"
THIRD_STOPS = (*(f"1/{mark}" for mark in _PER_SECOND.split()), *_SECONDS.split())

_CLOSE_ENOUGH = 1 / 6  # EV: half of the usual third-stop step between shutter speeds
_LONGEST = 3600  # seconds; some drivers give Bulb as a huge number
_NUMBER = r"(\d+(?:[.,]\d+)?)"


def by_seconds(spellings: Iterable[str]) -> dict[float, str]:
    """The spellings that stand for a time, shortest first.

    >>> by_seconds(["Bulb", "300/10", "0.8", "1/125", "0.0100s", "65535/65535"])
    {0.008: '1/125', 0.01: '0.0100s', 0.8: '0.8', 30.0: '300/10'}
    """
    return dict(sorted((time, text) for text in spellings if (time := parse_speed(text))))


def parse_speed(text: str) -> float | None:
    """A camera's spelling in seconds, or None for such as Bulb and Auto."""
    match = re.fullmatch(rf'{_NUMBER}(?:/{_NUMBER})? ?(?:s|sec|")?', text.strip())
    if not match:
        return None
    above, below = (float(part.replace(",", ".")) for part in match.groups("1"))
    # Nikon's Bulb, Time and flash speeds are 65535 over 65533 to 65535.
    is_time = below > 0 and above != 0xFFFF and 0 < above / below <= _LONGEST
    return above / below if is_time else None


def stops_apart(first: float, second: float) -> float:
    return abs(math.log2(first / second))


def are_same(first: float, second: float) -> bool:
    return stops_apart(first, second) <= _CLOSE_ENOUGH


def nearest(speeds: Iterable[float], seconds: float) -> float:
    return min(speeds, key=lambda speed: stops_apart(speed, seconds))
