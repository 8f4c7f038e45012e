"""The radiance merge and the gain map."""

import cv2
import numpy as np
import pytest

import hdrfuse
from tests import moving, photos
from tests.shake import landscape, motion, moved
from tests.synthetic import with_alpha

from .simulation import CURVES, photograph, response_of, srgb, wide_scene

TIMES = [1 / 16, 1 / 4, 1, 4, 16]
WHITE = float(hdrfuse.CameraResponse.srgb().to_exposure(255))


def error_in_stops(radiance, scene):
    return np.abs(np.log2(radiance / scene))[(scene > 0.002) & (scene < 12)].mean()


@pytest.mark.parametrize("curve", CURVES.values(), ids=CURVES)
def test_radiance_with_times(curve):
    scene, response = wide_scene(), response_of(curve)
    frames = [photograph(scene, time, curve, noise=1) for time in TIMES]
    radiance = hdrfuse.merge_radiance(frames[::-1], TIMES[::-1], response)
    assert error_in_stops(radiance / response.to_exposure(255), scene) < 0.05


@pytest.mark.parametrize("times", [TIMES, [1 / 8, 1, 8]], ids=len)
def test_radiance_without_times_is_on_the_references_scale(times):
    scene = wide_scene(stops=10)
    frames = [photograph(scene, time, srgb, noise=1) for time in times]
    radiance = hdrfuse.merge_radiance(frames, reference=times.index(1))
    assert error_in_stops(radiance / WHITE, scene) < 0.05


def test_a_noisy_frame_counts_for_less():
    scene = np.geomspace(0.02, 0.2, 240)[:, None] * np.ones((180, 1, 3))
    frames = [photograph(scene, 1, noise=0.5), photograph(scene, 1.1, noise=6)]
    error = error_in_stops(hdrfuse.merge_radiance(frames, [1, 1.1]) / WHITE, scene)
    each = [hdrfuse.merge_radiance([f], [t]) for f, t in zip(frames, [1, 1.1], strict=True)]
    assert error < 0.5 * error_in_stops(np.sqrt(each[0] * each[1]) / WHITE, scene)


def test_sixteen_bits_of_linear_data_keep_their_precision():
    scene = np.geomspace(0.01, 0.9, 4000) * np.ones((4, 1))
    frame, linear = np.uint16(np.rint(scene * 65535)), hdrfuse.CameraResponse.gamma(1)
    radiance = hdrfuse.merge_radiance([frame], [1], linear) / linear.to_exposure(255)
    assert radiance == pytest.approx(scene, rel=0.003)


def test_radiance_follows_alignment_deghosting_crop_and_channel_order():
    scene = cv2.GaussianBlur(landscape(300, 400), (0, 0), 1)
    frames = [
        photograph(moved(scene, motion(scene.shape, (6.5 * i, 0))), 4.0**i) for i in (-1, 0, 1)
    ]
    frames[2][100:160, 100:180] = (20, 90, 20)
    options = {"times": TIMES[1:4], "align": True, "deghost": True}
    radiance = hdrfuse.merge_radiance(frames, **options)
    assert error_in_stops(radiance / WHITE, scene) < 0.05
    left, top, width, height = hdrfuse.align(frames).common_area
    swapped = [frame[..., ::-1] for frame in frames]
    cropped = hdrfuse.merge_radiance(swapped, **options, crop=True, channel_order="bgr")
    assert cropped[..., ::-1] == pytest.approx(
        radiance[top : top + height, left : left + width], rel=0.02
    )


def test_radiance_is_zero_only_where_no_frame_covers():
    frames = [with_alpha(photograph(wide_scene(), time)) for time in TIMES]
    frames[2][:, :100, 3] = 0
    for frame in frames:
        frame[:20, :, 3] = 0
    radiance = hdrfuse.merge_radiance(frames, TIMES)
    assert not radiance[:20].any()
    assert error_in_stops(radiance[20:] / WHITE, wide_scene()[20:]) < 0.05


@photos.needs_photos
@pytest.mark.filterwarnings("ignore:could not align")
def test_radiance_of_moving_people_against_the_truth():
    errors = [moving.radiance_error(*patch) for patch in moving.truth_patches()]
    assert moving.pooled_psnr(errors, peak=1) >= 41


LAMPS = {
    light: np.s_[60:100, 40 + 70 * i : 80 + 70 * i] for i, light in enumerate((2, 4, 8, 16, 32))
}


def room_with_lamps(times=(1 / 64, 1 / 8, 1, 4)):
    scene = np.minimum(landscape(300, 400) * 0.5, 0.5)
    for light, place in LAMPS.items():
        scene[place] = light
    return [photograph(scene, time, noise=0.5) for time in times], list(times)


def stretched(result):
    return cv2.resize(result.gain_map, result.image.shape[1::-1])


@pytest.mark.parametrize("with_times", [False, True])
def test_lamps_rise_in_the_order_of_their_light_and_the_room_stays(with_times):
    frames, times = room_with_lamps()
    result = hdrfuse.fuse_hdr(frames, times=times if with_times else None)
    assert np.array_equal(result.image, hdrfuse.fuse(frames))
    assert (result.gain_map.shape, result.gain_map.dtype) == ((75, 100), np.float32)
    gain = stretched(result)
    shown = [
        np.median((result.image[p] / 255) ** 2.2 * 2 ** gain[p][..., None]) for p in LAMPS.values()
    ]
    assert shown[0] > 1
    assert (np.diff(np.log2(shown)) > 0.05).all()
    assert (np.diff([np.median(gain[place]) for place in LAMPS.values()]) > 0.1).all()
    assert gain[110:].mean() < 0.05
    assert gain[102:106].max() < 0.3  # no halo


def test_a_scene_without_highlights_gets_next_to_no_gain(method):
    scene = np.minimum(landscape(300, 400) * 0.6, 0.8)
    gain = hdrfuse.fuse_hdr([photograph(scene, t) for t in (0.25, 1, 4)], method=method).gain_map
    assert gain.mean() < 0.05
    assert gain.max() < 0.75


@pytest.mark.parametrize("headroom", [0, 1, 3, 5])
def test_headroom_caps_the_gain(headroom):
    gain = hdrfuse.fuse_hdr(room_with_lamps()[0], headroom=headroom).gain_map
    assert gain.min() == 0
    assert 0.55 * headroom <= gain.max() <= headroom


def test_the_map_follows_alignment_deghosting_and_crop():
    frames, _ = room_with_lamps()
    still = stretched(hdrfuse.fuse_hdr(frames))
    shaken = [f if i == 2 else moved(f, motion(f.shape, (-9, -6))) for i, f in enumerate(frames)]
    shaken[0][200:240, 100:140] = shaken[1][200:240, 100:140] = 255  # a flash
    options = {"align": hdrfuse.align(shaken, reference=2), "deghost": True}
    left, top, width, height = options["align"].common_area
    result = hdrfuse.fuse_hdr(shaken, **options, crop=True)
    assert np.array_equal(result.image, hdrfuse.fuse(shaken, **options, crop=True))
    assert min(left, top) > 4
    assert np.abs(stretched(result) - still[top : top + height, left : left + width]).mean() < 0.04


@pytest.mark.parametrize("shape", [(1, 1), (3, 9), (5, 258)])
def test_small_and_odd_sizes(shape):
    result = hdrfuse.fuse_hdr([np.full(shape, level, np.uint8) for level in (40, 110, 220)])
    assert result.gain_map.shape == tuple(-(-side // 4) for side in shape)
    assert result.gain_map.max() < 0.01


@pytest.mark.parametrize(
    ("call", "options", "cause"),
    [
        (hdrfuse.fuse_hdr, {"headroom": -1}, "headroom must be between 0 and 16"),
        (hdrfuse.fuse_hdr, {"times": [1, 2]}, "times has 2 values for 3 frames"),
        (hdrfuse.fuse_hdr, {"response": "srgb"}, "response must be a CameraResponse"),
        (hdrfuse.fuse_hdr, {"bright": 1}, r"fuse_hdr\(\) got an unexpected keyword"),
        (hdrfuse.merge_radiance, {"isos": [100] * 3}, "need times"),
        (hdrfuse.merge_radiance, {"reference": 3}, "reference must be between 0 and 2"),
    ],
)
def test_wrong_options_are_named(call, options, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        call([np.zeros((8, 8), np.uint8)] * 3, **options)


@pytest.mark.parametrize("deghost", [False, True])
def test_a_single_nan_is_refused(deghost):
    frames = [np.full((200, 300, 3), level, np.float32) for level in (0.2, 0.4, 0.8)]
    frames[2][77, 5, 2] = np.nan
    with pytest.raises(ValueError, match="frame 2 holds NaN"):
        hdrfuse.merge_radiance(frames, deghost=deghost)
