import math

import numpy as np
import pytest
from PIL import Image

import hdrfuse
from hdrfuse import CameraResponse, select_exposures
from tests import photos

from . import sweeps
from .simulation import CURVES, film, luminance, photograph, response_of, wide_scene, worst_miss

FRAME = photograph(wide_scene(8), 1)
LINEAR = CameraResponse.gamma(1)


def times(chosen):
    return [chosen.under, chosen.normal, chosen.over]


@pytest.fixture(scope="module")
def large():
    return np.asarray(Image.fromarray(FRAME[:9].swapaxes(0, 1).copy()).resize((1201, 1003)))


@pytest.mark.parametrize("curve", CURVES.values(), ids=CURVES)
def test_each_unclipped_cluster_lands_on_mid_grey(curve):
    assert worst_miss(curve, response_of(curve)) < 3


def test_a_cluster_on_a_soft_shoulder_is_not_taken_for_clipped():
    scene = np.concatenate([np.full(200, 0.01), np.full(200, 0.1), np.geomspace(0.5, 0.93, 200)])
    metering = photograph(scene[None], 1, film)
    assert 250 < metering.max() < 255
    under = select_exposures(metering, 1, response=response_of(film)).under
    assert photograph(scene[400:], under, film).mean() == pytest.approx(128, abs=5)


@pytest.mark.parametrize("white", [255, 252])
def test_a_clipped_cluster_gets_a_shorter_time_than_its_mean_suggests(white):
    chosen = select_exposures(np.uint8([[16, 64, white]]), 1, response=LINEAR)
    assert times(chosen) == pytest.approx([128 / 250 / 8, 2, 8])


@pytest.mark.parametrize("white", [225, 235, 245])
def test_a_frame_that_clips_below_255_is_seen_to_clip(white):
    scene = wide_scene(stops=14)
    frame = photograph(scene, 1)
    expected = select_exposures(frame, 1)
    chosen = select_exposures(np.minimum(frame, white), 1)
    assert np.log2(chosen.under / expected.under) == pytest.approx(0, abs=0.5)
    assert chosen.needs_bracket


@pytest.mark.parametrize("level", [16, 90, 128, 240])
def test_a_flat_scene_needs_no_bracket(level):
    chosen = select_exposures(np.full((5, 7), level, np.uint8), 0.01, response=LINEAR)
    assert times(chosen) == pytest.approx([1.28 / level] * 3)
    assert not chosen.needs_bracket


def test_only_a_wide_scene_needs_a_bracket():
    assert not select_exposures(photograph(wide_scene(2), 0.3), 1).needs_bracket
    assert select_exposures(FRAME, 1).needs_bracket


def test_a_blank_frame_moves_the_time_far_but_not_without_bound():
    black, white = (select_exposures(np.full((4, 4), v, np.uint8), 1) for v in (0, 255))
    assert 256 < black.normal <= 4096
    assert 1 / 64 < white.normal < 1 / 16
    assert black.needs_bracket and white.needs_bracket


def test_an_empty_middle_cluster_lies_between_the_others():
    chosen = select_exposures(np.uint8([[8, 200]]), 1, response=LINEAR)
    assert times(chosen) == pytest.approx([0.64, 3.2, 16])
    assert chosen.shares == (0.5, 0, 0.5)


def test_limits_are_kept_and_reported():
    free = select_exposures(FRAME, 1)
    held = select_exposures(FRAME, 1, limits=(0.5, 2))
    assert times(held) == [0.5, free.normal, 2]
    assert held.clamped == {"under": "shortest", "over": "longest"}
    assert not free.clamped


def test_every_form_of_a_frame_gives_the_same_times():
    expected = pytest.approx(times(select_exposures(FRAME, 1, response=CameraResponse.srgb())))
    hidden = np.dstack([np.vstack([FRAME, FRAME * 0]), np.zeros((360, 240), np.uint8)])
    hidden[:180, :, 3] = 255
    for image in (FRAME.astype(np.uint16) * 257, FRAME / 255, Image.fromarray(FRAME), hidden):
        assert times(select_exposures(image, 1)) == expected
    assert times(select_exposures(FRAME[..., ::-1], 1, channel_order="bgr")) == expected


def test_sampling_a_large_frame_barely_moves_the_times(large):
    whole = select_exposures(large[:, 600:601], 1)
    assert times(select_exposures(large, 1)) == pytest.approx(times(whole), rel=0.15)


def test_the_labels_are_exact_and_fuse_takes_them(large):
    chosen = select_exposures(large, 1)
    expected = np.digitize(np.floor(luminance(large) + 0.5002), chosen.thresholds)
    assert np.array_equal(chosen.labels, expected)

    bracket, labels = [FRAME // 4, FRAME, FRAME | 128], select_exposures(FRAME, 1).labels
    assert np.array_equal(labels, hdrfuse.cluster_maps(FRAME).argmax(0))
    assert np.abs(hdrfuse.fuse(bracket, labels=labels) - hdrfuse.fuse(bracket) / 1).max() <= 1


def test_the_labels_outlive_the_buffer(large):
    for frame, least_agreement in ((FRAME, 1), (large, 0.97), (large[..., 1], 0.97)):
        buffer = frame.copy()
        chosen = select_exposures(buffer, 1)
        buffer[:] = frame[::-1, ::-1]
        assert np.mean(chosen.labels == select_exposures(frame, 1).labels) >= least_agreement


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"image": np.zeros((0, 4), np.uint8)}, "image"),
        ({"image": np.full((4, 4), np.nan)}, "NaN"),
        ({"image": "photo.jpg"}, "image"),
        ({"exposure_time": 0}, "exposure_time"),
        ({"exposure_time": math.inf}, "exposure_time"),
        ({"exposure_time": "1/250"}, "exposure_time"),
        ({"response": "srgb"}, "response"),
        *(({"limits": bad}, "limits") for bad in (1, (1,), (2, 1), (-1, 1), (0, math.nan), "ab")),
    ],
)
def test_wrong_arguments_are_named(arguments, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        select_exposures(**{"image": FRAME, "exposure_time": 1} | arguments)


@photos.needs_photos
def test_selection_beats_a_fixed_bracket_on_real_sweeps():
    shares = np.array([sweeps.well_exposed_shares(scene) for scene in photos.scenes("sweeps")])
    fixed, *_, calibrated = shares.T
    assert (calibrated >= fixed).all()
    assert (calibrated.mean(axis=0) > fixed.mean(axis=0)).all()
    assert (calibrated.mean(axis=1) > fixed.mean(axis=1)).all()
