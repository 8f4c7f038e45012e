import numpy as np
import pytest

from hdrfuse.exposure import CameraResponse, merge_radiance
from tests import photos

from .simulation import CURVES, curve_error, photograph, response_of, s_curve, wide_scene

SCENE = wide_scene()
TIMES = [1 / 16, 1 / 4, 1, 4, 16]
FRAMES = [photograph(SCENE, time, s_curve, noise=1) for time in TIMES]


@pytest.mark.parametrize("noise", [0, 2])
@pytest.mark.parametrize("times", [TIMES, [4, 0.25, 1], [1, 2]], ids=len)
@pytest.mark.parametrize("curve", CURVES.values(), ids=CURVES)
def test_the_curve_is_recovered_within_a_tenth_of_a_stop(curve, times, noise):
    frames = [photograph(SCENE, time, curve, noise) for time in times]
    response = CameraResponse.calibrate(frames, times)
    assert curve_error(response, curve) < 0.1
    assert (np.diff(response.log_exposure) > 0).all()


@pytest.mark.parametrize(
    "convert",
    [
        lambda frame: frame[..., 1],
        lambda frame: frame.astype(np.uint16) * 257,
        lambda frame: frame / 255,
        lambda frame: np.dstack([frame, np.full_like(frame[..., 0], 200)]),
    ],
    ids=["grey", "uint16", "float", "alpha"],
)
def test_every_kind_of_frame_gives_the_curve(convert):
    assert curve_error(CameraResponse.calibrate(map(convert, FRAMES), TIMES), s_curve) < 0.1


def test_the_camera_may_shake():
    shaken = [frame[5 * index :][:150] for index, frame in enumerate(FRAMES)]
    assert curve_error(CameraResponse.calibrate(shaken, TIMES), s_curve) < 0.1


def test_a_raised_black_and_a_dull_white_do_not_bend_the_curve():
    frames = [frame.clip(12, 246) for frame in FRAMES]
    assert curve_error(CameraResponse.calibrate(frames, TIMES), s_curve) < 0.1


def test_iso_and_aperture_count_as_exposure():
    settings = {"isos": [100, 100, 400, 400, 1600], "apertures": [8, 4, 4, 2, 2]}
    response = CameraResponse.calibrate(FRAMES, [1 / 16] * 5, **settings)
    assert curve_error(response, s_curve) < 0.1
    radiance = merge_radiance(FRAMES, [1 / 16] * 5, response, **settings)
    assert np.allclose(radiance, merge_radiance(FRAMES, TIMES, response))


@pytest.mark.parametrize(
    ("frames", "times", "cause"),
    [
        ([], [], "holds none"),
        (FRAMES[:3], [1, 2], "times has 2 values for 3 frames"),
        (FRAMES[:2], [1, 0], r"times\[1\]"),
        (FRAMES[:2], [1, "1/4"], r"times\[1\]"),
        (FRAMES[:2], 1, "times"),
        (FRAMES[:2], [1, 1], "different exposures"),
        (FRAMES[:1], [1], "two frames"),
        (FRAMES, TIMES[::-1], "order of times"),
        (FRAMES, [1 / 16, 1, 1 / 4, 4, 16], "order of times"),
        (FRAMES[1:4], [1 / 4, 4, 1], "order of times"),
        ([FRAMES[2]] * 2, [1, 4], "do not brighten"),
        ([FRAMES[0], FRAMES[1][1:]], [1, 4], "frame 1 has shape"),
        ([FRAMES[0], FRAMES[1].astype(int)], [1, 4], "frame 1 must be uint8"),
        ([FRAMES[0] / 1, FRAMES[1] / 1], [1, 4], "frame 0 is float"),
        ([FRAMES[0], FRAMES[1] * np.nan], [1, 4], "frame 1 is float"),
        ([np.zeros((9, 9), np.uint8), np.full((9, 9), 255, np.uint8)], [1, 4], "too few"),
    ],
)
def test_a_bad_sweep_is_refused(frames, times, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        CameraResponse.calibrate(frames, times)


def test_the_merge_recovers_the_radiance():
    response = response_of(s_curve)
    radiance = merge_radiance(FRAMES, TIMES, response)
    error = np.abs(np.log2(radiance / response.to_exposure(255) / SCENE))[SCENE < 12]
    assert radiance.dtype == np.float32
    assert np.median(error) < 0.02
    assert error.max() < 0.3


def test_what_is_always_clipped_takes_the_nearest_bound():
    frame, response = np.array([[0, 255]], np.uint8), CameraResponse.srgb()
    expected = response.to_exposure([[0, 255]]) / [8, 0.5]
    assert merge_radiance([frame] * 3, [2, 0.5, 8]) == pytest.approx(expected, rel=1e-3)


@photos.needs_photos
def test_two_halves_of_a_real_sweep_agree():
    frames, times = photos.sweep("sweeps/window_e995")
    even, odd = (CameraResponse.calibrate(frames[i::2], times[i::2]) for i in (0, 1))
    assert np.abs(even.log_exposure - odd.log_exposure)[16:241].max() < 0.2 * np.log(2)
