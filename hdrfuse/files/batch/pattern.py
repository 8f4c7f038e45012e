"""How much some exposures in a row look like one bracket. Weights are as in evidence.py."""

import math
from collections.abc import Sequence
from itertools import accumulate, compress, pairwise
from statistics import median_high

from ..plausibility import SAME_STOPS

_LEAST_SPREAD = 0.25  # stops, beyond the tolerance at each end; frames a third apart span 0.67
_ROUNDING = 0.4  # stops by which equal steps may differ: times are rounded to thirds

_IN_ORDER = 1.0  # times the root of the number of frames beyond two
_BACKWARDS = -1.2
_OFF_CENTRE = -2.5  # The metered frame comes first, but it is not the middle one.
_DISORDER_BY_CAMERA = -2.5  # for each frame
_DISORDER_BY_HAND = -2.0  # for each doubling of the frames
_EVEN_LENGTH = -1.5  # Cameras put a frame in the middle, and any two exposures are in order.
_NO_MIDDLE = -3.5  # Such a bracket does not start with the metered frame: that was a trial shot.
_UNEVEN_STEP = -1.5
_CLAMPED = -6.0  # times the share of the frames
_REPEATED_FRAME = -4.0


class Pattern:
    """Exposures in stops, in the order of shooting. Those within `tolerance` count as one."""

    def __init__(self, levels: Sequence[float], tolerance: float = SAME_STOPS) -> None:
        self.levels, self._tolerance = levels, tolerance
        self.spread = max(levels) - min(levels)
        self.rungs: list[float] = []  # the different exposures, darkest first
        for level in sorted(levels):
            if not self.rungs or level - self.rungs[-1] >= tolerance:
                self.rungs.append(level)
        self.steps = [upper - lower for lower, upper in pairwise(self.rungs)]
        self.surplus = len(levels) - len(self.rungs)

    def weigh(self, *, by_camera: bool, clamped: int = 0) -> float:
        """`clamped` frames repeat an exposure because the shutter could go no further."""
        count = len(self.levels)
        if self.spread < _LEAST_SPREAD + 2 * self._tolerance or 2 * self.surplus >= count:
            return -math.inf
        if count % 2 == 0 and self.repeats_itself():
            return -math.inf
        weight = max(self._weigh_order(), self._weigh_order(backwards=True) + _BACKWARDS)
        if weight == -math.inf:
            if self.surplus > (count >= 5):  # An exposure that comes round again starts anew.
                return -math.inf
            by_hand = _DISORDER_BY_HAND * math.log2(count)
            weight = _DISORDER_BY_CAMERA * count if by_camera else by_hand
        if (repeated := self.surplus - clamped) > (count - 2) // 2:
            return -math.inf
        weight += _REPEATED_FRAME * repeated + _CLAMPED * clamped / count
        if not by_camera:
            return weight + _EVEN_LENGTH * (count == 2)
        if count % 2 == 0:
            weight += _EVEN_LENGTH + _NO_MIDDLE * ((not self._is_ramp(self.levels)) + repeated)
        usual = median_high(self.steps)
        uneven = sum(abs(step - usual) > _ROUNDING for step in self.steps)
        return weight + _UNEVEN_STEP * uneven

    def count_clamped(self, shortest: Sequence[bool], longest: Sequence[bool]) -> int:
        """Given which frames may be at a limit of the shutter, how many repeat one for that."""
        darkest = sum(
            at < self.rungs[0] + self._tolerance for at in compress(self.levels, shortest)
        )
        brightest = sum(at >= self.rungs[-1] for at in compress(self.levels, longest))
        return max(0, darkest - 1) + max(0, brightest - 1)

    def is_regular(self) -> bool:
        """Whether only a camera that was bracketing would have shot these."""
        if len(self.levels) % 2 == 0 or (self.surplus and len(self.rungs) <= 3):
            return False
        is_even = max(self.steps) < 1.7 * min(self.steps)  # Rounded thirds span 0.26 to 0.42.
        return is_even and self._weigh_order() > 0

    def repeats_itself(self) -> bool:
        """Whether the second half makes the steps of the first. The light may have changed."""
        half = len(self.levels) // 2
        first, second = self.levels[:half], self.levels[half:]
        drifts = [later - earlier for earlier, later in zip(first, second, strict=True)]
        spread = max(first) - min(first)
        is_same_ramp = abs(drifts[0]) > spread / 2 + self._tolerance
        return max(drifts) - min(drifts) < min(2 * _ROUNDING, spread / 3) and not is_same_ramp

    def _weigh_order(self, *, backwards: bool = False) -> float:
        """Cameras and people go from one end to the other, or start with the metered exposure."""
        levels = self.levels[::-1] if backwards else self.levels
        weight = _IN_ORDER * math.sqrt(len(levels) - 2)
        if self._is_ramp(levels):
            return weight
        if not (self._is_ramp(levels[1:]) or self._goes_outwards(levels)):
            return -math.inf
        darker = sum(level < levels[0] - self._tolerance for level in levels)
        brighter = sum(level > levels[0] + self._tolerance for level in levels)
        return weight + _OFF_CENTRE * (max(darker, brighter) > len(levels) // 2)

    def _is_ramp(self, levels: Sequence[float]) -> bool:
        steps = [after - before for before, after in pairwise(levels)]
        return min(steps) > -self._tolerance or max(steps) < self._tolerance

    def _goes_outwards(self, levels: Sequence[float]) -> bool:
        """Whether each frame is the darkest or the brightest so far, as in 0, -1, +1, -2, +2."""
        so_far = zip(accumulate(levels, min), levels, accumulate(levels, max), strict=True)
        return all(min(level - low, high - level) < self._tolerance for low, level, high in so_far)
