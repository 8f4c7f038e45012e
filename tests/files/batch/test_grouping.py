from functools import cache
from pathlib import Path

import pytest

from hdrfuse.files.batch.grouping import group
from hdrfuse.files.batch.shot import Glimpse, Shot
from hdrfuse.files.thumbnail import thumbnail

from ..cards import scene
from .simulation import mistakes

THREE = [0, -2, 2]
FIVE = [0, -1, 1, -2, 2]


def shoot(stops, *, start=0.0, pause=0.3, base=0.004, stamp="start", dark_frame=False):
    """Exposures as a clock of whole seconds stamps them; `pause` may be a list."""
    shots, now = [], start
    for index, stop in enumerate(stops):
        duration = base * 2**stop
        time = int(now if stamp == "start" else now + duration)
        shots.append(Shot(Path(f"{start}-{index}"), time=time, duration=duration, stops=stop))
        now += duration * (1 + dark_frame) + (pause[index] if isinstance(pause, list) else pause)
    return shots


@cache
def glimpse(seed, stops):
    return Glimpse(thumbnail(scene(seed, stops)))


def lengths(shots):
    """Of the brackets and single shots, where all show one scene in steady light."""
    glimpses = {shot.path: glimpse(0, shot.stops) for shot in shots}
    brackets = group(shots, lambda paths: map(glimpses.get, paths)).brackets
    found = {paths[0]: len(paths) for paths in brackets}
    later = {path for paths in brackets for path in paths[1:]}
    return [found.get(shot.path, 1) for shot in shots if shot.path not in later]


@pytest.mark.parametrize(
    "pattern",
    [
        [-1, 1],
        THREE,
        [-1 / 3, 0, 1 / 3],
        FIVE,
        [-5, -3, -1, 1, 3, 5],
        [step / 3 for step in range(9)],
        [-2, -2, -1, 0, 1, 2, 3],  # at the fastest shutter speed
        [-3, -2, -1, 0, 1, 2, 2],
        [0, -2, -2, -1, 1, 2, 3],
        [0, -3, -2, -1, 0, 1, 2],  # the metered frame comes twice
        [0, -1, 1, -2, 2, -2, 3],
    ],
    ids=str,
)
@pytest.mark.parametrize("sets", [1, 2, 3, 4])
@pytest.mark.parametrize("between", [0.3, 6, 60, 3600])
def test_repeated_brackets(pattern, sets, between):
    pauses = ([0.3] * (len(pattern) - 1) + [between]) * sets
    assert lengths(shoot(pattern * sets, pause=pauses)) == [len(pattern)] * sets


@pytest.mark.parametrize("stamp", ["start", "end"])
@pytest.mark.parametrize("dark_frame", [False, True])
@pytest.mark.parametrize("pattern", [THREE, [-2, 0, 2], [2, 0, -2], [-4, -3, -2, 0, 2]], ids=str)
@pytest.mark.parametrize("base", [2, 8, 120])
def test_long_exposures_with_short_pauses(stamp, dark_frame, pattern, base):
    shots = shoot(pattern * 3, base=base, pause=1, stamp=stamp, dark_frame=dark_frame)
    assert lengths(shots) == [len(pattern)] * 3


def test_a_time_lapse_in_fading_light():
    stops = [stop + index * 2 / 3 for index in range(6) for stop in THREE]
    assert lengths(shoot(stops)) == [3] * 6


@pytest.mark.parametrize("pauses", [[190, 115, 75, 0], [3, 4, 12, 0], [30, 3, 25, 0]], ids=str)
def test_a_bracket_dialled_by_hand(pauses):
    assert lengths(shoot([6, 3, 0, -3], pause=pauses)) == [4]


@pytest.mark.parametrize(
    ("stops", "expected"),
    [
        (THREE + FIVE, [3, 5]),
        (FIVE + THREE, [5, 3]),
        (THREE * 2 + FIVE * 2, [3, 3, 5, 5]),
        ([1, *THREE, *THREE], [1, 3, 3]),
        ([*THREE, *THREE, 0], [3, 3, 1]),
        ([0] * 6, [1] * 6),
        ([0, 1 / 3, 0, 0, 1 / 3, 1 / 3], [1] * 6),
    ],
    ids=str,
)
def test_mixed_shooting_without_pauses(stops, expected):
    assert lengths(shoot(stops)) == expected


def test_a_bracket_that_was_interrupted_is_still_one():
    assert lengths(shoot(range(-4, 5), pause=[1, 17, *[1] * 7])) == [9]


def test_single_shots_around_bursts():
    shots = shoot([5]) + shoot(THREE, start=15) + shoot([-4], start=30) + shoot(FIVE, start=45)
    assert lengths(shots) == [1, 3, 1, 5]


@pytest.mark.parametrize(
    "pattern", [THREE, [-2, 0, 2], [-2, 2, 0], [-2, -1, 0, 1, 2], FIVE], ids=str
)
@pytest.mark.parametrize("wait", [3, 6])
def test_a_trial_shot_seconds_from_a_burst_is_single(pattern, wait):
    burst = shoot(pattern, start=100)
    assert lengths(shoot([0], start=100 - wait) + burst) == [1, len(pattern)]
    assert lengths(burst + shoot(pattern[-1:], start=burst[-1].time + wait)) == [len(pattern), 1]


def test_shots_of_one_exposure_are_not_decoded():
    assert not group(shoot([0] * 9), lambda _: pytest.fail("decoded")).brackets


def test_generated_cards():
    """A sample; the simulation's own command takes any number."""
    assert len(mistakes(range(5000, 5100))) <= 1
