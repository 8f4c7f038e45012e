"""OpenEXR and Radiance files, read back by other libraries."""

import sys
import warnings

import numpy as np
import pytest
from PIL.ExifTags import Base as Tag

from hdrfuse import CameraResponse
from hdrfuse.cli import main
from hdrfuse.files import (
    FileError,
    FusionWarning,
    fuse_batch,
    fuse_files,
    profiles,
    read_picture,
    write_picture,
)

from .cards import bracket, exif_of, save, scene, write_dng

cv2, OpenEXR = pytest.importorskip("cv2"), pytest.importorskip("OpenEXR")
pytestmark = pytest.mark.filterwarnings("error::hdrfuse.files.FusionWarning")

SRGB = CameraResponse.srgb()
STILL = {"align": False, "deghost": False, "reference": 1}
# 1 is white in the middle frame.
LIGHT = (scene() / 255) ** 2.2 * np.geomspace(0.1, 4, 96)[:, None] + 0.003
suffixes = pytest.mark.parametrize("suffix", ["exr", "hdr"])


def read(path):
    if path.suffix == ".hdr":
        return cv2.imread(str(path), cv2.IMREAD_UNCHANGED)[..., ::-1]
    (channel,) = OpenEXR.File(str(path)).channels().values()
    return channel.pixels


def frames(folder, times=(1 / 800, 1 / 100, 1 / 25), response=SRGB, orientation=1, **options):
    paths = []
    for gain, time in zip((1 / 8, 1, 4), times, strict=True):
        levels = np.rint(response.to_level(LIGHT * gain * response.to_exposure(255)))
        tags = {"exif": exif_of(time=time, orientation=orientation)} if time else {}
        paths.append(save(folder / f"{gain}.png", levels.astype(np.uint8), **tags, **options))
    return paths


def stops_off(light, truth=LIGHT):
    return np.abs(np.log2(light / truth)).mean()


@suffixes
def test_one_is_the_reference_frames_white_and_the_picture_is_upright(tmp_path, suffix):
    path = fuse_files(frames(tmp_path, orientation=6), tmp_path / f"a.{suffix}", **STILL)
    assert LIGHT.max() > 2
    assert stops_off(read(path), np.rot90(LIGHT, -1)) < 0.02


@pytest.mark.parametrize(
    ("times", "doubt"),
    [
        ((None, None, None), "not in the EXIF"),
        ((0.01, 0.01, 0.01), "seem wrong"),
        ((1 / 25, 1 / 100, 1 / 800), "seem wrong"),
    ],
)
def test_times_that_are_missing_or_wrong_are_estimated(tmp_path, times, doubt):
    with pytest.warns(FusionWarning, match=doubt):
        path = fuse_files(frames(tmp_path, times), tmp_path / "a.exr", **STILL)
    assert stops_off(read(path)) < 0.05


def test_plausible_times_are_believed(tmp_path):
    paths = frames(tmp_path, (1 / 1000, 1 / 100, 1 / 25))
    light = read(fuse_files(paths, tmp_path / "a.exr", **STILL))
    assert np.median((light / LIGHT)[LIGHT > 1.2]) == pytest.approx(1.25, abs=0.02)


def test_raw_frames_give_the_sensors_linear_light_whatever_their_iso_and_aperture(tmp_path):
    pytest.importorskip("rawpy")
    light = np.geomspace(0.002, 6, 400)[:, None] * np.ones((64, 1, 3))
    paths = []
    for gain, time, iso, f_number in (1 / 8, 200, 100, 8), (1, 100, 100, 4), (4, 100, 400, 4):
        tags = [
            (Tag.ExposureTime, "2I", 1, (1, time)),
            (Tag.FNumber, "2I", 1, (f_number, 1)),
            (Tag.ISOSpeedRatings, "H", 1, iso),
        ]
        paths.append(write_dng(tmp_path / f"{gain}.dng", (light * gain).clip(0, 1), tags=tags))
    merged = read(fuse_files(paths, tmp_path / "a.exr", **STILL))
    assert np.abs(np.log2(merged / light))[8:-8, 8:-8].max() < 0.02


def test_the_profile_gives_the_curve_and_the_primaries(tmp_path):
    profile = profiles.make(profiles.ADOBE_RGB, 1.8)
    paths = frames(tmp_path, response=CameraResponse.gamma(1.8), icc_profile=profile)
    exr, hdr = (fuse_files(paths, tmp_path / name, **STILL) for name in ("a.exr", "a.hdr"))
    assert stops_off(read(exr)) < 0.02
    file = OpenEXR.File(str(exr))
    points = (0.64, 0.33, 0.21, 0.71, 0.15, 0.06, 0.3127, 0.329)
    assert file.header()["chromaticities"] == pytest.approx(points)
    assert [file.header()[name] for name in ("expTime", "isoSpeed")] == pytest.approx([0.01, 200])
    assert b"\nPRIMARIES=0.6400 0.3300 0.2100 0.7100" in hdr.read_bytes()


def test_a_measured_response_takes_the_place_of_the_profiles(tmp_path):
    response = CameraResponse.gamma(1.5)
    response.save(tmp_path / "camera.json")
    words = [*frames(tmp_path, response=response), "--response", tmp_path / "camera.json"]
    assert main(["fuse", *map(str, words), "--reference", "1", "-o", str(tmp_path / "a.hdr")]) == 0
    assert stops_off(read(tmp_path / "a.hdr")) < 0.03


@suffixes
@pytest.mark.parametrize("shape", [(70, 33, 3), (70, 33), (3, 2, 3)])
def test_write_picture_stores_floats_unscaled(tmp_path, suffix, shape):
    light = np.geomspace(1e-3, 5e4, shape[0] * shape[1]).reshape(shape[:2])
    light = light[..., None] * (1, 0.9, 0.6) if len(shape) == 3 else light
    assert write_picture(tmp_path / f"a.{suffix}", light) == ()
    for pixels in read(tmp_path / f"a.{suffix}"), read_picture(tmp_path / f"a.{suffix}").pixels:
        assert np.allclose(np.atleast_3d(pixels), np.atleast_3d(light), rtol=0.02)


def test_half_floats_are_used_only_where_they_reach(tmp_path):
    def stored(light, **options):
        path = tmp_path / "a.exr"
        notes = write_picture(path, np.full((2, 2), light), overwrite=True, **options)
        return read(path).dtype, read(path).max(), len(notes)

    assert stored(100.0) == (np.float16, 100, 0)
    assert stored(100.0, depth=32, compression="piz") == (np.float32, 100, 0)
    assert stored(1e6) == (np.float32, 1e6, 0)
    assert stored(1e6, depth=16) == (np.float16, 65504, 1)


def test_what_radiance_cannot_be_is_refused(tmp_path):
    absent = [tmp_path / "a.jpg", tmp_path / "b.jpg"]
    for name, depth in ("a.exr", 8), ("a.hdr", 16):
        with pytest.raises(FileError, match="depth must be"):
            fuse_files(absent, tmp_path / name, depth=depth)
    with pytest.raises(FileError, match="must be floats"):
        write_picture(tmp_path / "a.hdr", scene())
    with pytest.raises(ValueError, match="NaN"):
        write_picture(tmp_path / "a.hdr", LIGHT * np.nan)
    write_picture(tmp_path / "a.hdr", LIGHT)
    with pytest.raises(FileError, match="holds radiance"):
        fuse_files([tmp_path / "a.hdr"] * 2, tmp_path / "out.jpg")


def test_options_of_fusion_are_warned_of(tmp_path, capsys):
    words = ["fuse", *map(str, frames(tmp_path)), "--overwrite", "-o", str(tmp_path / "a.exr")]
    with warnings.catch_warnings():
        assert main([*words, "--crop", "--wrap", "horizontal", "--threads", "1"]) == 0
        assert not capsys.readouterr().err
        assert main([*words, "--contrast", "0.5", "--method", "paper"]) == 0
    assert "ignores contrast, method" in capsys.readouterr().err


def test_without_the_extra_the_error_says_how_to_get_it(tmp_path, monkeypatch):
    monkeypatch.delitem(sys.modules, "hdrfuse.files.formats.exr", raising=False)
    monkeypatch.setitem(sys.modules, "OpenEXR", None)
    with pytest.raises(FileError, match=r'a\.exr: .* pip install "hdrfuse\[exr\]"'):
        fuse_files([tmp_path / "a.jpg", tmp_path / "b.jpg"], tmp_path / "a.exr")


@suffixes
def test_a_batch_knows_its_radiance_files(tmp_path, suffix):
    def run(seed):
        bracket(tmp_path / "card", seed=seed)
        (one,) = fuse_batch(tmp_path / "card", tmp_path / "out", format=suffix).brackets
        return one.status, one.output.stem

    assert [run(0), run(1), run(0)] == [
        ("fused", "a0_fused3"),
        ("fused", "a0_fused3-2"),
        ("kept", "a0_fused3"),
    ]
