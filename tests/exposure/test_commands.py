import json
from pathlib import Path

import numpy as np
import pytest
from PIL import ExifTags, Image

import hdrfuse
from hdrfuse.cli import main
from hdrfuse.cli.shutter import nearest_mark, written

from .simulation import curve_error, luminance, photograph, s_curve, wide_scene

FRAMES = [photograph(wide_scene(), gain, s_curve) for gain in (0.25, 1, 4)]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """a, b and c.png have EXIF and are bracketed partly by ISO; bare0..2.png have none."""
    monkeypatch.chdir(tmp_path)
    settings = [("a", 0.001, 100), ("b", 0.004, 100), ("c", 0.004, 400)]
    for index, (name, time, iso) in enumerate(settings):
        exif = Image.Exif()
        exif[ExifTags.IFD.Exif] = {
            ExifTags.Base.ExposureTime: time,
            ExifTags.Base.ISOSpeedRatings: iso,
        }
        Image.fromarray(FRAMES[index]).save(f"{name}.png", exif=exif)
        Image.fromarray(FRAMES[index]).save(f"bare{index}.png")
    Image.fromarray(FRAMES[0][1:]).save("short.png")


@pytest.fixture
def run(capsys):
    def run(line, status=0):
        assert main(line.split()) == status
        return capsys.readouterr()

    return run


@pytest.mark.parametrize(
    ("seconds", "text"),
    [(1 / 256, "1/250 s"), (0.0166, "1/60 s"), (0.31, "0.3 s"), (1.9, "2 s"), (95.2, "95.2 s")],
)
def test_times_are_written_as_on_the_dial(seconds, text):
    assert written(nearest_mark(seconds)) == text


def test_rounding_to_the_dial_stays_within_the_limits():
    assert written(nearest_mark(1 / 2950, (1 / 3000, 1))) == "1/3000 s"
    assert written(nearest_mark(1 / 32000)) == "1/32000 s"


def test_select_prints_times_and_stops(run):
    Image.fromarray(np.uint8([[16, 64, 128]])).save("three.png")
    hdrfuse.CameraResponse.gamma(1).save("linear.json")
    output = run("select three.png --time 1/250 --response linear.json --longest 1/60")
    assert [line.split()[:5] for line in output.out.splitlines()[1:]] == [
        ["under", "1/250", "s", "+0.0", "EV"],
        ["normal", "1/125", "s", "+1.0", "EV"],
        ["over", "1/60", "s", "+2.1", "EV"],
    ]
    assert "over is clamped to the longest time, 1/60 s" in output.err


def test_select_gives_json_from_the_exif_time(run):
    fields = json.loads(run("select b.png --json").out)
    chosen = hdrfuse.select_exposures(FRAMES[1], 0.004)
    for name in ("under", "normal", "over"):
        assert fields[name] == pytest.approx(getattr(chosen, name))
    assert fields == json.loads(run("select bare1.png --json --time 0,004").out)


def test_select_says_when_no_bracket_is_needed(run):
    Image.new("L", (1, 1), 90).save("flat.png")
    assert "No bracket" in run("select flat.png --time 1 --plot plot.png").out


def test_the_plot_shows_three_clusters(run):
    run("select b.png --plot plot.png")
    with Image.open("plot.png") as plot:
        dark, normal, bright = (plot.getpixel((648 + x, 100)) for x in (20, 320, 620))
    assert (np.argmax(dark), np.argmax(normal), np.argmax(bright)) == (2, 1, 0)


@pytest.mark.parametrize(
    "frames", ["c.png a.png b.png", "bare0.png bare1.png bare2.png --times 1/4 1 4s"]
)
def test_calibrate_writes_the_response(run, frames):
    run(f"calibrate {frames} -o camera.json")
    assert curve_error(hdrfuse.CameraResponse.load("camera.json"), s_curve) < 0.1


def test_score_agrees_with_the_library(run):
    fused, times = hdrfuse.fuse(FRAMES), [0.001, 0.004, 0.016]
    Image.fromarray(fused).save("fused.png")
    scores = json.loads(run("score fused.png a.png b.png c.png --json").out)
    radiance = hdrfuse.merge_radiance(
        FRAMES, times, hdrfuse.CameraResponse.calibrate(FRAMES, times)
    )
    assert scores["mef_ssim"] == pytest.approx(hdrfuse.metrics.mef_ssim(FRAMES, fused))
    assert scores["tmqi"] == pytest.approx(hdrfuse.metrics.tmqi(radiance, fused)._asdict(), 1e-4)

    output = run("score fused.png bare0.png bare1.png bare2.png")
    assert output.out == f"MEF-SSIM  {scores['mef_ssim']:.4f}\n"
    assert "no TMQI" in output.err


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("select bare0.png", "bare0.png: has no exposure time"),
        ("select a.png --shortest 1 --longest 1/2", "--shortest"),
        ("select a.png --response b.png", "b.png is not a usable camera response"),
        ("select a.png --response none.json", "none.json"),
        ("select a.png --plot b.png", "already exists"),
        ("select a.png --plot a.png --overwrite", "one of the inputs"),
        ("calibrate a.png bare1.png -o x.json", "bare1.png: has no exposure time"),
        ("calibrate a.png b.png c.png --times 1 2 -o x.json", "--times has 2 values for 3"),
        ("calibrate a.png short.png -o x.json", "short.png: is 240x179"),
        ("calibrate a.png b.png -o bare0.png", "already exists"),
        ("calibrate a.png b.png -o a.png --overwrite", "one of the inputs"),
        ("score b.png a.png c.png --times 1", "--times has 1"),
        ("score short.png a.png c.png", "short.png is 240x179"),
        ("demo -o a.png", "already exists"),
    ],
)
def test_trouble_is_named_and_changes_no_file(run, line, cause):
    before = {path: path.read_bytes() for path in Path().iterdir()}
    assert cause in run(line, status=1).err
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_the_demo_recovers_both_ends_and_keeps_an_earlier_picture(run):
    Path("hdrfuse-demo.jpg").write_text("earlier")
    assert "hdrfuse-demo.2.jpg" in run("demo").out
    assert Path("hdrfuse-demo.jpg").read_text() == "earlier"
    with Image.open("hdrfuse-demo.2.jpg") as picture:
        before, after = np.hsplit(luminance(np.asarray(picture)), 2)
    assert np.mean(after > 245) < np.mean(before > 245) / 5
    assert np.percentile(after, 30) > 1.3 * np.percentile(before, 30)
