import numpy as np
import pytest

import hdrfuse
from hdrfuse import CameraResponse, ReplayCamera, Shot, SimulatedCamera, capture_hdr

from .simulation import wide_scene

RADIANCE = 10_000 * wide_scene(10, shape=(48, 64))


def reported(capture):
    return [shot.exposure_time for shot in capture.shots]


def test_the_loop_fuses_the_three_selected_exposures():
    capture = capture_hdr(SimulatedCamera(RADIANCE))
    chosen, frames = capture.selection, [shot.image for shot in capture.shots]
    assert reported(capture) == [chosen.under, chosen.normal, chosen.over]
    assert np.array_equal(capture.image, hdrfuse.fuse(frames, labels=chosen.labels))
    assert capture.notes == ()


@pytest.mark.parametrize("options", [{"method": "detail"}, {"dtype": np.uint16}])
def test_options_reach_fusion(options):
    capture = capture_hdr(SimulatedCamera(RADIANCE), **options)
    expected = hdrfuse.fuse([shot.image for shot in capture.shots], **options)
    assert np.abs(capture.image / 1 - expected).mean() < np.iinfo(expected.dtype).max / 100


@pytest.mark.parametrize("lag", [1, 3, 8])
def test_exposures_applied_late_give_the_same_picture(lag):
    prompt, camera = capture_hdr(SimulatedCamera(RADIANCE)), SimulatedCamera(RADIANCE, lag=lag)
    for late in (capture_hdr(camera), capture_hdr(camera)):
        assert reported(late) == reported(prompt)
        assert np.array_equal(late.image, prompt.image)


def test_a_late_camera_with_a_shortest_time_of_100_us_clamps_and_says_so():
    capture = capture_hdr(SimulatedCamera(RADIANCE, limits=(1e-4, 1), lag=4))
    assert reported(capture)[0] == 1e-4
    assert capture.selection.clamped == {"under": "shortest"}
    assert capture.notes == ("under is clamped to the shortest time, 0.0001 s",)


class Webcam:
    """It refills one buffer, and does not know its own limits."""

    limits = None

    def __init__(self):
        self._camera = SimulatedCamera(RADIANCE, limits=(1e-4, 1), lag=2)
        self._buffer = np.empty(RADIANCE.shape, np.uint8)

    def meter(self):
        return self._deliver(self._camera.meter())

    def capture(self, exposure_time):
        return self._deliver(self._camera.capture(exposure_time))

    def _deliver(self, shot):
        self._buffer[:] = shot.image
        return Shot(self._buffer, shot.exposure_time)


def test_the_reported_time_counts_and_a_reused_buffer_does_no_harm():
    capture = capture_hdr(Webcam())
    assert np.array_equal(
        capture.image, capture_hdr(SimulatedCamera(RADIANCE, limits=(1e-4, 1))).image
    )
    assert reported(capture)[0] == 1e-4
    assert capture.notes[0].endswith("but the camera gave 0.0001 s")


def test_a_camera_that_lags_too_long_is_reported():
    capture = capture_hdr(SimulatedCamera(RADIANCE, lag=30), max_lag=2)
    assert reported(capture) == [capture.metering.exposure_time] * 3
    assert capture.notes[-1].startswith("over: asked for")


class Stepped:
    """It has whole stops only, and counts its shots."""

    limits = (2**-14, 1)

    def __init__(self):
        self._camera, self.fired = SimulatedCamera(RADIANCE), []

    def meter(self):
        return self._camera.capture(2**-13)

    def capture(self, exposure_time):
        self.fired.append(2.0 ** round(np.log2(exposure_time)))
        return self._camera.capture(self.fired[-1])


@pytest.mark.parametrize("speeds", [None, 2.0 ** np.arange(-14, 1)])
def test_a_time_that_the_camera_lacks_is_not_chased(speeds):
    camera = Stepped()
    camera.speeds = speeds
    capture = capture_hdr(camera, longest=3e-4)
    assert reported(capture) == [2**-14, 2**-13, 2**-12]
    assert len(camera.fired) == 3


def test_two_times_with_one_nearest_speed_share_a_shot():
    camera = Stepped()
    camera.speeds = [2**-14, 2**-10]
    assert reported(capture_hdr(camera)) == [2**-14, 2**-14, 2**-10]
    assert camera.fired == camera.speeds


def test_a_camera_that_makes_up_for_the_times_is_reported():
    camera = Webcam()
    camera.capture = lambda seconds: Shot(camera.meter().image, seconds)
    (note,) = capture_hdr(camera).notes
    assert "ignores the times" in note


def test_a_camera_that_reports_no_time_is_refused():
    camera = Webcam()
    camera.capture = lambda _: Shot(camera.meter().image, 0)
    with pytest.raises(ValueError, match="camera's exposure_time"):
        capture_hdr(camera)


@pytest.mark.parametrize("method", ["paper", "detail"])
def test_a_flat_scene_takes_one_frame(method):
    capture = capture_hdr(SimulatedCamera(wide_scene(1)), method=method)
    (shot,) = capture.shots
    assert np.abs(capture.image / 1 - shot.image).max() <= 1


def test_the_simulated_camera_follows_its_response_and_noise():
    linear = CameraResponse.gamma(1)
    camera = SimulatedCamera(np.full((200, 200), 50), response=linear, noise=0.05, limits=(0, 0.02))
    for asked, mean, deviation in ((1, 128, 6.4), (0.005, 32, 3.2)):
        image = camera.capture(asked).image
        assert (image.mean(), image.std()) == pytest.approx((mean, deviation), rel=0.04)


def test_the_replay_camera_gives_the_nearest_frame_in_stops():
    camera = ReplayCamera([np.full((2, 2), v, np.uint8) for v in (200, 20, 90)], [16, 1, 4])
    assert camera.limits == (1, 16)
    assert camera.meter().exposure_time == 4
    assert [camera.capture(time).image[0, 0] for time in (0.1, 1.9, 2.1, 9)] == [20, 20, 90, 200]


@pytest.mark.parametrize(
    "wrong",
    [
        {"radiance": [1, 2]},
        {"radiance": [[1, np.nan]]},
        {"radiance": [[-1]]},
        {"noise": -1},
        {"lag": 0.5},
        {"limits": (1, 0.1)},
    ],
)
def test_a_wrong_simulation_is_refused(wrong):
    with pytest.raises((ValueError, TypeError), match=next(iter(wrong))):
        SimulatedCamera(**{"radiance": RADIANCE} | wrong)
