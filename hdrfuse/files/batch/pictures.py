"""What the pictures of shots in a row say of their exposures and their scenes."""

from collections.abc import Sequence
from functools import cache
from itertools import accumulate, pairwise

from ..thumbnail import brightening
from .shot import Glimpse

_UNSEEN_STEP = 0.5  # stops, taken to lie between two nearly blank pictures


class Pictures:
    """Shots go by their index. Two are compared at most once, and not at all if one is unread."""

    def __init__(self, glimpses: Sequence[Glimpse | None]) -> None:
        self._glimpses = glimpses
        self._means = [float(one.cells.mean()) if one else 0.0 for one in glimpses]
        self.likeness = cache(self._likeness)
        self.brightening = cache(self._brightening)
        self._nearest = cache(self._find_nearest)

    def are_readable(self, frames: range) -> bool:
        return all(self._glimpses[at] for at in frames)

    def are_within(self, levels: tuple[float, float], frames: Sequence[int]) -> bool:
        return all(levels[0] < self._means[at] < levels[1] for at in frames)

    def gap(self, first: int, second: int) -> float:
        """The difference in mean level, up to 1."""
        is_known = self._glimpses[first] and self._glimpses[second]
        return abs(self._means[first] - self._means[second]) if is_known else 0

    def spread(self, frames: Sequence[int]) -> float:
        """In stops, from the darkest to the brightest."""
        return max(self.stops(frames)) if frames else 0

    def stops(self, frames: Sequence[int]) -> list[float]:
        """The exposures as they are seen, each measured from the next darker one."""
        rising = sorted(frames, key=self._means.__getitem__)
        steps = (self.brightening(*pair) for pair in pairwise(rising))
        levels = accumulate((_UNSEEN_STEP if step is None else step for step in steps), initial=0.0)
        return [level for _, level in sorted(zip(rising, levels, strict=True))]

    def pairs(self, frames: range) -> list[tuple[int, int]]:
        """Each frame with the earlier one that is nearest in brightness, and so shares most."""
        return [self._nearest(frames.start, later) for later in frames[1:]]

    def _find_nearest(self, start: int, later: int) -> tuple[int, int]:
        own = self._means[later]
        return min(range(start, later), key=lambda at: abs(self._means[at] - own)), later

    def _likeness(self, first: int, second: int) -> float | None:
        one, other = self._glimpses[first], self._glimpses[second]
        return one.likeness(other) if one and other else None

    def _brightening(self, first: int, second: int) -> float | None:
        one, other = self._glimpses[first], self._glimpses[second]
        return brightening(one.cells, other.cells) if one and other else None
