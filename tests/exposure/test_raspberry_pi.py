import sys
from types import SimpleNamespace

import numpy as np
import pytest

from hdrfuse import capture_hdr
from hdrfuse.cameras import CameraError, Picamera2Camera
from hdrfuse.cli import main
from hdrfuse.files import read_picture

from . import fakes
from .simulation import photograph

GAIN = 2.5
COMMAND = ["capture", "--camera", "picamera2", "-o", "out.png"]


def install(monkeypatch, make):
    monkeypatch.setitem(sys.modules, "picamera2", SimpleNamespace(Picamera2=make))


@pytest.fixture
def device(monkeypatch, tmp_path):
    device = fakes.Picamera2()
    install(monkeypatch, lambda index: device)
    monkeypatch.chdir(tmp_path)
    return device


def assert_as_selected(capture, scene=fakes.SCENE):
    chosen = capture.selection
    for shot, wanted in zip(capture.shots, (chosen.under, chosen.normal, chosen.over), strict=True):
        assert shot.exposure_time == pytest.approx(wanted, rel=0.01)
        assert np.abs(shot.image / 1 - photograph(scene, wanted * GAIN)).max() <= 1


@pytest.mark.parametrize("extra_lag", [3, 4])
def test_the_frames_have_the_selected_times_and_the_metered_gain_and_colour(device, extra_lag):
    device.extra_lag, device.scene = extra_lag, fakes.SCENE / 20
    with Picamera2Camera() as camera:
        capture = capture_hdr(camera)
    assert_as_selected(capture, device.scene)
    assert capture.selection.over > 1 / 30  # the frame duration that the camera began with
    assert capture.metering.exposure_time * GAIN == pytest.approx(0.2, rel=0.05)
    metering, *bracket = device.frames[-4:]
    assert metering["DigitalGain"] == 1.25  # So no frame was spent on waiting.
    assert {frame["ColourGains"] for frame in bracket} == {metering["ColourGains"]}


def test_a_change_that_lags_even_after_a_restart_is_waited_for(device):
    with Picamera2Camera() as camera:
        device.stop = device.start = lambda: None
        assert_as_selected(capture_hdr(camera))


def test_each_metering_follows_the_light_and_keeps_the_colour(device):
    with Picamera2Camera() as camera:
        first, colour = capture_hdr(camera), device.frames[-1]["ColourGains"]
        device.scene = fakes.SCENE / 8
        second = capture_hdr(camera)
    assert second.metering.exposure_time / first.metering.exposure_time == pytest.approx(8, 0.05)
    assert device.frames[-1]["ColourGains"] == colour


def test_an_interrupt_leaves_the_camera_automatic_and_free(device):
    with pytest.raises(KeyboardInterrupt), Picamera2Camera() as camera:
        camera.capture(0.01)
        raise KeyboardInterrupt
    assert device.controls["ExposureTime"] == device.controls["AnalogueGain"] == 0
    assert "ColourGains" not in device.controls
    assert not device.is_open


@pytest.mark.parametrize(
    ("error", "message"),
    [
        (IndexError("list index out of range"), "no camera was found"),
        (RuntimeError("Camera __init__ sequence did not complete."), "busy"),
    ],
)
def test_a_camera_that_cannot_be_opened(monkeypatch, error, message):
    def fail(index):
        raise error

    install(monkeypatch, fail)
    with pytest.raises(CameraError, match=message):
        Picamera2Camera()


def test_a_webcam_without_manual_exposure_is_refused_and_released(device):
    del device.camera_controls["ExposureTime"]
    with pytest.raises(CameraError, match="exposure time"):
        Picamera2Camera()
    assert not device.is_open


def test_the_command_says_how_to_get_the_library(device, monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "picamera2", None)
    assert main(COMMAND) == 1
    assert "python3-picamera2" in capsys.readouterr().err


def test_the_command_keeps_frames_with_their_times(device, tmp_path, capsys):
    assert main([*COMMAND, "--keep-frames", "--no-align"]) == 0
    assert capsys.readouterr().err == ""
    assert read_picture("out.png").pixels.shape == fakes.SCENE.shape
    for name, frame in zip(("under", "normal", "over"), device.frames[-3:], strict=True):
        kept = read_picture(f"out-frames/{name}.tif")
        assert kept.shot.exposure_time == frame["ExposureTime"] / 1e6
        expected = photograph(fakes.SCENE, kept.shot.exposure_time * GAIN)
        assert np.abs(kept.pixels / 1 - expected).max() <= 1
