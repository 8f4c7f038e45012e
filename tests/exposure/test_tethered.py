import signal
import sys
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

from hdrfuse import capture_hdr
from hdrfuse.cameras import GPhoto2Camera, tethered
from hdrfuse.cli import capture as command
from hdrfuse.cli import main
from hdrfuse.exposure.speeds import THIRD_STOPS, by_seconds, parse_speed
from hdrfuse.files import read_picture
from tests.cli.running import linux_only, only_line, run

from . import fakes
from .simulation import photograph, wide_scene

gp = pytest.importorskip("gphoto2", reason="needs the gphoto2 extra")
COMMAND = ["capture", "--camera", "gphoto2", "-o", "out.jpg", "--no-align"]


@pytest.fixture
def device(monkeypatch, tmp_path):
    device = fakes.Tethered(gp)
    monkeypatch.setattr(gp, "Camera", lambda: device)
    monkeypatch.chdir(tmp_path)
    return device


def names(folder="."):
    return sorted(path.name for path in Path(folder).iterdir())


def failing(code):
    def fail(*_):
        raise gp.GPhoto2Error(code)

    return fail


def assert_restored(device, speed="1/128"):
    assert device.settings["shutterspeed"] == speed
    assert not device.is_open


@linux_only
@pytest.mark.parametrize("exif_time", [0.01, None])
def test_the_command_with_the_librarys_virtual_camera(tmp_path, exif_time):
    """It gives the same picture at every speed."""
    card, pixels = tmp_path / "card", photograph(fakes.SCENE, 0.01)
    card.mkdir()
    (card / "a.jpg").write_bytes(fakes.jpeg(pixels, exif_time))
    environment = {"VCAMERADIR": str(card)}
    status, _, err = run(*COMMAND, "--keep-frames", environment=environment, cwd=tmp_path)
    assert status == 0, err
    assert "warning: the frames are equally bright: the camera ignores the times" in err
    assert np.abs(read_picture(tmp_path / "out.jpg").pixels / 1 - pixels).mean() < 8
    kept = sorted((tmp_path / "out-frames").iterdir())
    assert [path.name for path in kept][1:] == ["normal.jpg", "over.jpg", "under.jpg"]
    assert {path.read_bytes() for path in kept} == {(card / "a.jpg").read_bytes()}


@pytest.mark.parametrize(
    ("text", "seconds"),
    [
        *[("1/125", 0.008), ("0.8", 0.8), ("0,8", 0.8), ("30", 30), ("300/10", 30), ('2"', 2)],
        *[("0.0025s", 0.0025), ("1/2.5", 0.4), ("429496.7295s", None), ("65535/65534", None)],
        *[(text, None) for text in ("Bulb", "auto", "x 200", "0/0", "0", "")],
    ],
)
def test_spellings(text, seconds):
    assert parse_speed(text) == seconds


@pytest.mark.parametrize("slowness", [0, 5])
def test_each_frame_takes_one_shot_at_the_nearest_speed(device, slowness):
    device.slowness = slowness
    with GPhoto2Camera() as camera:
        capture = capture_hdr(camera)
    chosen = capture.selection
    nearest = 2 ** np.round(np.log2([chosen.under, chosen.normal, chosen.over]))
    assert device.fired == [1 / 128, *nearest]
    assert [shot.exposure_time for shot in capture.shots] == pytest.approx(nearest, rel=0.01)
    assert capture.notes == ()
    assert_restored(device)


def test_a_camera_that_lists_no_speeds_gets_the_usual_ones(device):
    device.choices = []
    device.speeds |= {text: seconds for seconds, text in by_seconds(THIRD_STOPS).items()}
    with GPhoto2Camera() as camera:
        capture = capture_hdr(camera)
    assert len(device.fired) == 4
    assert device.fired[-1] == pytest.approx(capture.selection.over, rel=0.15)
    assert_restored(device)


@pytest.mark.parametrize(("speed", "light"), [("2", 8), ("1/4096", 1 / 16), ("Bulb", 1)])
def test_metering_recovers_from_a_speed_that_is_far_off(device, speed, light):
    device.settings["shutterspeed"], device.scene = speed, fakes.SCENE * light
    with GPhoto2Camera() as camera:
        assert 20 <= camera.meter().image.mean() <= 230
        device.fired.clear()
        assert 70 < camera.meter().image.mean() < 170
    assert len(device.fired) == 1
    assert_restored(device, speed)


def test_a_lens_cap_does_not_keep_metering_going(device):
    device.scene = 0 * fakes.SCENE
    with GPhoto2Camera() as camera:
        camera.meter()
    assert device.fired == [1 / 128, 1]


@pytest.mark.parametrize("refusal", [lambda *_: None, failing(gp.GP_ERROR_BAD_PARAMETERS)])
def test_a_camera_that_keeps_its_speed_still_gives_a_picture(device, refusal, monkeypatch, capsys):
    monkeypatch.setattr(tethered, "_PATIENCE", 0.01)
    device.set_single_config = refusal
    assert main(COMMAND) == 0
    assert device.fired == [1 / 128] * 4
    assert "ignores the times" in capsys.readouterr().err
    assert names() == ["out.jpg"]


def test_the_picture_is_the_fusion_of_the_kept_frames(device, capsys):
    assert main([*COMMAND, "--keep-frames", "--brightness", "0.3"]) == 0
    assert capsys.readouterr() == ("out.jpg: from 1/2050 s, 1/128 s, 1/16 s\n", "")
    frames = [f"out-frames/{name}.jpg" for name in ("under", "normal", "over")]
    assert main(["fuse", *frames, "-o", "again.jpg", "--no-align", "--brightness", "0.3"]) == 0
    assert np.array_equal(read_picture("out.jpg").pixels, read_picture("again.jpg").pixels)


def test_a_flat_scene_gives_its_one_frame(device):
    device.scene = 100 * wide_scene(1, shape=(48, 64))
    assert main(COMMAND) == 0
    _, seconds = device.fired
    assert np.abs(read_picture("out.jpg").pixels / 1 - photograph(device.scene, seconds)).mean() < 8


def test_longest_bounds_the_bracket(device, capsys):
    assert main([*COMMAND, "--longest", "1/40"]) == 0
    assert max(device.fired) == 1 / 64
    assert "over is clamped" in capsys.readouterr().err


def test_raw_files_are_kept_unasked(device):
    device.settings["imagequality"] = "NEF+Fine"
    assert main(COMMAND) == 0
    stems = ("capt0000-1", "normal", "over", "under")
    assert names("out-frames") == [f"{stem}.{kind}" for stem in stems for kind in ("jpg", "nef")]


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupt_during_a_shot_loses_nothing(device, number, capsys):
    device.before_download = lambda: len(device.fired) == 2 and signal.raise_signal(number)
    assert main(COMMAND) == 130
    assert len(names("out-frames")) == len(device.fired) == 2
    assert "the frames taken so far are in out-frames" in capsys.readouterr().err
    assert_restored(device)


def test_an_interrupt_calls_off_a_change_that_is_under_way(device):
    def interrupt(_):
        del device.wait_for_event
        raise KeyboardInterrupt

    device.slowness, device.wait_for_event = 1, interrupt
    with pytest.raises(KeyboardInterrupt), GPhoto2Camera() as camera:
        camera.capture(1)
    assert device.fired == []
    assert_restored(device)


def test_a_failed_shot_loses_no_earlier_one_and_nor_does_the_next_run(device, capsys):
    shoot = device.capture
    device.capture = lambda kind: (shoot if len(device.fired) < 2 else failing(gp.GP_ERROR))(kind)
    assert main(COMMAND) == 1
    assert "the camera failed" in capsys.readouterr().err
    assert_restored(device)
    device.capture = shoot
    assert main(COMMAND) == 0
    assert names() == ["out-frames", "out.jpg"]
    assert names("out-frames") == ["capt0000-1.jpg", "under.jpg"]


@pytest.mark.parametrize(
    ("call", "code", "message"),
    [
        ("init", gp.GP_ERROR_MODEL_NOT_FOUND, "no camera was found"),
        ("init", gp.GP_ERROR_IO_USB_CLAIM, "busy; close or unmount"),
        ("capture", gp.GP_ERROR_CAMERA_BUSY, "busy; leave its menus"),
    ],
)
def test_trouble_is_explained(device, call, code, message, capsys):
    setattr(device, call, failing(code))
    assert main(COMMAND) == 1
    assert message in only_line(capsys.readouterr().err)
    assert names() == []


def test_a_dial_that_is_not_on_manual(device, capsys):
    device.settings["expprogram"] = "A"
    assert main(COMMAND) == 1
    assert "dial is on A; turn it to manual" in only_line(capsys.readouterr().err)
    assert device.fired == []
    assert_restored(device)


def test_a_missing_library(device, monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "gphoto2", None)
    assert main(COMMAND) == 1
    assert "hdrfuse[gphoto2]" in only_line(capsys.readouterr().err)


@pytest.mark.parametrize(
    "wrong",
    [["-o", "taken.jpg"], ["-o", "a.gif"], ["-o", "no/a.jpg"], ["--count", "0"], ["--contrast=9"]],
)
def test_wrong_arguments_fire_no_shot(device, wrong):
    Path("taken.jpg").touch()
    assert main([*COMMAND, *wrong]) == 1
    assert device.fired == []


def test_a_series_keeps_its_pace_and_goes_on_from_its_last_number(device, monkeypatch, capsys):
    clock, starts = SimpleNamespace(now=0.0), []

    def sleep(seconds):
        clock.now += seconds
        starts.append(clock.now)
        clock.now += 25 if len(starts) == 3 else 4  # what the picture takes

    monkeypatch.setattr(command, "time", SimpleNamespace(monotonic=lambda: clock.now, sleep=sleep))
    Path("out-0007.jpg").touch()
    assert main([*COMMAND, "--interval", "10", "--count", "5"]) == 0
    assert starts == [0, 10, 20, 45, 55]
    assert names() == [f"out-{number:04}.jpg" for number in range(7, 13)]
    assert "a picture took 25 s" in capsys.readouterr().err
