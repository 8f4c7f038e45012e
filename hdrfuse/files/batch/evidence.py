"""Weighing whether some shots in a row are one bracket.

No one sign is enough. A bracket dialled by hand can have minutes between its frames, and a
time-lapse none between its brackets; automatic exposure changes the shutter as a bracket does; and
cameras differ in which tags they set. So each sign has a weight, meant as the log odds of a bracket
against separate shots, and the weights are added. After changing one, run
tests/files/batch/simulation.py.
"""

import math
from collections.abc import Sequence
from itertools import pairwise
from statistics import median_high, median_low

import numpy as np

from ..plausibility import same_stops
from ..thumbnail import OTHER_SCENE
from .pattern import Pattern
from .pictures import Pictures
from .shot import Shot

BURST_PAUSE = 2.0  # seconds; too short to point the camera elsewhere
_SHUTTER_LIMITS = (1 / 1000, 1.0)  # seconds; every camera goes this far
_SLACK, _WHOLE_SECOND_SLACK = 0.3, 0.7  # seconds by which a steady pace seems to vary
_METERING_DRIFT = 0.5  # stops by which automatic exposure wanders from one shot to the next
_WIDE_STEP = 0.8  # stops
_NARROW_SPREAD = 1.2  # stops; a meter's whims can span this much
_USUAL_SPREAD = 2.0  # stops; few people dial less by hand
_LEAST_BRIGHTENING = 0.43  # stops that the pictures must span, where no tag vouches for them
_SEEN_TOLERANCE = 0.25  # stops by which one exposure can seem to vary, as things move
_WELL_EXPOSED, _LEGIBLE = (0.15, 0.85), (0.09, 0.96)  # mean levels
_ONE_SCENE = 0.33  # a likeness that chance hardly reaches
_STRANGER = 0.4  # a likeness below this share of the other frames' is the odd one out
_LEAST_RESPONSE = 0.4  # the share of a change in exposure that a picture shows, at the least
_LONGEST_STANDSTILL = 7  # frames of one exposure or brightness, as at a limit of the shutter

# Weights that go by degrees, as the corners of a line.
_BY_PAUSE = (1, 2, 4, 30, 300), (5, 2, 0.5, -0.5, -1.5)  # seconds
_BY_RHYTHM = (2, 3.5, 6), (0, -3, -5.5)  # the longest pause over the usual one
_BY_LIKENESS = (0.12, 0.18, 0.3, 0.6), (-25, -4, 0, 2)
_BY_DIM_LIKENESS = (0.1, 0.15, 0.3, 0.6), (-25, -2, 0, 2)  # of frames that are not well exposed
_BY_FAINT_LIKENESS = (0, 0.1, 0.3, 0.6), (-6, -1, 0, 2)  # Noise or a passer-by may fill these.

_BRACKET = -1.5
_SHOT_TWICE = 4.0
_CUT_FROM_SERIES = -4.0  # at each end
_NARROW_BY_HAND = -2.5  # for each stop short of the usual spread
_BIAS_REPEATED = -7.0
_SCENE_UNCONFIRMED = -5.0  # No two frames are seen to be one scene at different exposures.
_ODD_ONE_OUT = -4.0

# For each frame after the first:
_NO_CLOCK = 0.5
_PLAIN_BURST = 1.0  # the most for a short pause, if the exposure stayed about the same
_BOTH_BRACKETING = 2.0
_ONE_BRACKETING = -12.0
_BIAS_FOLLOWED = 2.0
_METERED_AFRESH = -4.0
_AUTOMATIC_DRIFT = -4.5
_AUTOMATIC_LEAP = -1.5  # Some cameras, and most phones, bracket without a word in their tags.
_PICTURE_FOLLOWS = 2.0
_PICTURE_CONTRADICTS = -7.0
_SCENE_UNSEEN = -4.0  # times the gap in mean level: a blank frame belongs with its like


class Evidence:
    """What is known of one camera's shots in a row. A range of indices stands for some of them."""

    def __init__(self, shots: Sequence[Shot], pictures: Pictures) -> None:
        self._shots, self._pictures = shots, pictures
        self._has_exposures = shots[0].stops is not None
        self._pauses = [before.pause_before(after) for before, after in pairwise(shots)]
        has_fractions = any((shot.time or 0) % 1 for shot in shots)
        self._slack = _SLACK if has_fractions else _WHOLE_SECOND_SLACK
        self._leeways = [_leeway(before, after) for before, after in pairwise(shots)]
        times = [*_SHUTTER_LIMITS, *filter(None, (shot.duration for shot in shots))]
        self._shortest = [shot.duration in (None, min(times)) for shot in shots]
        self._longest = [shot.duration in (None, max(times)) for shot in shots]
        links = range(len(shots) - 1)  # each from the shot of that index to the next
        self._by_clock = [self._weigh_pause(link) for link in links]
        self._by_tags = [self._weigh_tags(link) for link in links]
        self._drifts = [_may_be_drift(before, after) for before, after in pairwise(shots)]

    def is_hopeless(self, frames: range) -> bool:
        """Whether these shots change too little to be the start of a bracket."""
        if len(frames) <= _LONGEST_STANDSTILL:
            return False
        return self._pattern(frames).surplus >= _LONGEST_STANDSTILL or self._is_flat(frames)

    def of_settings(self, frames: range) -> float:
        """The weight of the clock, the tags and the pattern of exposures."""
        links = slice(frames.start, frames[-1])
        pauses = [pause for pause in self._pauses[links] if pause is not None]
        pace = median_low(pauses) if pauses else math.inf
        leeway = min(median_low(self._leeways[links]), 0.75 * BURST_PAUSE)
        weight = self._weigh_exposures(frames, is_burst=pace + leeway < BURST_PAUSE)
        if weight == -math.inf:
            return weight
        weight += _BRACKET + sum(self._by_tags[links])
        if pauses:
            usual = median_low(map(sum, zip(pauses, self._leeways[links], strict=True)))
            weight += _along((max(pauses) + self._slack) / (usual + self._slack), _BY_RHYTHM)
        if self._is_shot_twice(frames):
            return weight + _SHOT_TWICE + sum(self._by_clock[links])
        for by_clock, drifts in zip(self._by_clock[links], self._drifts[links], strict=True):
            weight += min(by_clock, _PLAIN_BURST) if drifts else by_clock
        ends = (frames.start - 1, frames[-1])
        return weight + _CUT_FROM_SERIES * sum(self._series_goes_on(at, pace) for at in ends)

    def of_brightness(self, frames: range) -> float:
        """The weight of whether the pictures get brighter as their exposures say."""
        pictures, pattern = self._pictures, self._pattern(frames)
        stops = dict(zip(frames, pattern.levels, strict=True))
        weight = sum(
            _weigh_brightening(stops[later] - stops[earlier], pictures.brightening(earlier, later))
            for earlier, later in pictures.pairs(frames)
        )
        is_whim = weight < 0 and pattern.spread < _NARROW_SPREAD and not self._is_tagged(frames)
        return -math.inf if is_whim or self._is_flat(frames) else weight

    def of_scene(self, frames: range) -> float:
        """The weight of whether the pictures show one scene."""
        pictures, pairs = self._pictures, self._pictures.pairs(frames)
        scores = {pair: score for pair in pairs if (score := pictures.likeness(*pair)) is not None}
        weight = sum(_SCENE_UNSEEN * pictures.gap(*pair) for pair in pairs if pair not in scores)
        matched = {at for pair, score in scores.items() if score > _ONE_SCENE for at in pair}
        is_confirmed = pictures.spread(sorted(matched)) >= _LEAST_BRIGHTENING
        if not (is_confirmed or self._is_burst(frames) or (matched and self._is_tagged(frames))):
            weight += _SCENE_UNCONFIRMED
        for pair, score in scores.items():
            if pictures.are_within(_WELL_EXPOSED, pair):
                weight += _along(score, _BY_LIKENESS)
                weight += _ODD_ONE_OUT * (score < _STRANGER * median_high(scores.values()))
            elif pictures.are_within(_LEGIBLE, pair):
                weight += _along(score, _BY_DIM_LIKENESS)
            else:
                weight += _along(score, _BY_FAINT_LIKENESS)
        return weight

    def _weigh_exposures(self, frames: range, *, is_burst: bool) -> float:
        """Reads the pattern from the settings or from the biases, whichever makes more sense."""
        part, pattern = slice(frames.start, frames.stop), self._pattern(frames)
        shots = self._shots[part]
        is_declared = bool(shots[0].bracketing)
        by_camera = self._has_exposures and (is_burst or is_declared)
        clamped = pattern.count_clamped(self._shortest[part], self._longest[part])
        weight = pattern.weigh(by_camera=by_camera, clamped=clamped)
        is_narrow = pattern.spread < _NARROW_SPREAD and max(pattern.steps, default=0) < _WIDE_STEP
        if is_narrow and not (is_declared or pattern.is_regular()):
            weight = -math.inf
        if self._bias_varies(frames):
            biases = Pattern([shot.bias or 0 for shot in shots])
            by_bias = biases.weigh(by_camera=by_camera)
            weight = max(weight + _BIAS_REPEATED * biases.surplus, by_bias)
        if not by_camera:
            weight += _NARROW_BY_HAND * max(0, _USUAL_SPREAD - pattern.spread)
        return weight

    def _pattern(self, frames: range) -> Pattern:
        if self._has_exposures:
            return Pattern([self._shots[at].stops or 0 for at in frames])
        return Pattern(self._pictures.stops(frames), _SEEN_TOLERANCE)

    def _bias_varies(self, frames: range) -> bool:
        return any(self._shots[frames.start].differs_in_bias(self._shots[at]) for at in frames)

    def _is_tagged(self, frames: range) -> bool:
        return self._shots[frames.start].bracketing or self._bias_varies(frames)

    def _is_flat(self, frames: range) -> bool:
        """Whether the pictures are about as bright as each other, and no tag says bracket."""
        is_seen = self._pictures.are_readable(frames) and not self._is_tagged(frames)
        return is_seen and self._pictures.spread(frames) < _LEAST_BRIGHTENING

    def _is_burst(self, frames: range) -> bool:
        pauses = self._pauses[frames.start : frames[-1]]
        return all(pause is not None and pause <= BURST_PAUSE for pause in pauses)

    def _is_shot_twice(self, frames: range) -> bool:
        """Whether the shots just before or after these have the same pattern and scene."""
        count = len(frames)
        return any(
            0 <= start <= len(self._shots) - 2 * count
            and self._pattern(range(start, start + 2 * count)).repeats_itself()
            and self._may_be_one_scene(start + count // 2, start + count // 2 + count)
            for start in (frames.start - count, frames.start)
        )

    def _may_be_one_scene(self, first: int, second: int) -> bool:
        score = self._pictures.likeness(first, second)
        return score is None or score > OTHER_SCENE

    def _series_goes_on(self, link: int, pace: float) -> bool:
        """Whether the next shot out has the same pace and scene, and about the same exposure."""
        pause = self._pauses[link] if 0 <= link < len(self._pauses) else None
        return (
            pause is not None
            and pause <= 1.3 * pace + 1  # Timers wander, and a clock may count whole seconds.
            and self._drifts[link]
            and self._may_be_one_scene(link, link + 1)
        )

    def _weigh_pause(self, link: int) -> float:
        if (pause := self._pauses[link]) is None:
            return _NO_CLOCK
        return (_along(pause, _BY_PAUSE) + _along(pause + self._leeways[link], _BY_PAUSE)) / 2

    def _weigh_tags(self, link: int) -> float:
        before, after = self._shots[link : link + 2]
        weight, step = 0.0, (after.stops or 0) - (before.stops or 0)
        if before.bracketing and after.bracketing:
            weight += _BOTH_BRACKETING
        elif {before.bracketing, after.bracketing} == {True, False}:
            weight += _ONE_BRACKETING
        is_clamped = step == 0 and (self._shortest[link] or self._longest[link])
        if before.differs_in_bias(after):
            asked = (after.bias or 0) - (before.bias or 0)
            if abs(step - asked) < _METERING_DRIFT:
                weight += _BIAS_FOLLOWED
            elif not -0.1 < step / asked < 1:  # A shutter at its limit goes only part of the way.
                weight += _METERED_AFRESH
        elif before.automatic and after.automatic and not is_clamped:
            is_deliberate = abs(step) > _WIDE_STEP or self._is_burst(range(link, link + 2))
            weight += _AUTOMATIC_LEAP if is_deliberate else _AUTOMATIC_DRIFT
        return weight


def _leeway(before: Shot, after: Shot) -> float:
    """By how much a pause may be longer than the least that the clock allows."""
    return max(before.duration or 0, after.duration or 0)


def _may_be_drift(before: Shot, after: Shot) -> bool:
    """Whether the settings change no more than in a plain burst or time-lapse."""
    if before.stops is None or after.stops is None or before.bracketing or after.bracketing:
        return False
    return abs(after.stops - before.stops) < _METERING_DRIFT and not before.differs_in_bias(after)


def _weigh_brightening(expected: float, seen: float | None) -> float:
    """An exposure that only makes up for the light leaves the picture as bright as it was."""
    if seen is None:
        return 0
    if same_stops(expected, 0):
        return _PICTURE_CONTRADICTS / 2 if abs(seen) > _METERING_DRIFT else 0
    share, clarity = seen / expected, min(1, abs(expected) / _WIDE_STEP)
    if share < _LEAST_RESPONSE and share * abs(expected) < _METERING_DRIFT:
        return _PICTURE_CONTRADICTS * max(0.5, clarity)
    return _PICTURE_FOLLOWS * clarity


def _along(value: float, line: tuple[Sequence[float], Sequence[float]]) -> float:
    return float(np.interp(value, *line))
