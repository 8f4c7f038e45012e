import numpy as np
import pytest
import tifffile
from PIL import Image
from PIL.ExifTags import IFD
from PIL.ExifTags import Base as Tag
from tifffile import PHOTOMETRIC

from hdrfuse.files import FileError, fuse_files, read_picture

from .cards import scene, write_dng

pytest.importorskip("rawpy")

NEUTRAL = (0.5, 1, 0.7)
LAMP = np.s_[20:44, 30:60]


def lamp_bracket(folder, saturation, black=0, noise=0, gains=(0.1, 0.4, 1.6)):
    """A grey wall and a neutral lamp, from a sensor that saturates early."""
    light = scene()[..., 1:2] / 255 * 0.3
    light[LAMP] = 30
    ceiling = saturation + np.random.default_rng(0).normal(0, noise, (64, 96, 3))
    return [
        write_dng(
            folder / f"{gain}.dng",
            np.minimum(light * gain * NEUTRAL, ceiling),
            NEUTRAL,
            black=black,
        )
        for gain in gains
    ]


@pytest.mark.parametrize("saturation", [0.7, 0.85, 0.97])
@pytest.mark.parametrize(("black", "noise"), [(0, 0), (8000, 0.001)])
def test_a_lamp_is_white_on_a_sensor_that_saturates_early(tmp_path, saturation, black, noise):
    paths = lamp_bracket(tmp_path, saturation, black, noise)
    assert read_picture(paths[2]).pixels[32, 45] / 257 == pytest.approx([255] * 3, abs=0.5)
    lamp = read_picture(fuse_files(paths, tmp_path / "out.tif")).pixels[32, 45] / 257
    assert np.ptp(lamp) < 1
    assert lamp.min() > 240


def test_frames_that_do_not_saturate_share_the_level_of_those_that_do(tmp_path):
    paths = lamp_bracket(tmp_path, 0.85, gains=(0.01, 0.2, 1.6))
    found = fuse_files(paths, tmp_path / "found.tif")
    given = fuse_files(paths, tmp_path / "given.tif", white_level=round(0.85 * 65535))
    nominal = fuse_files(paths, tmp_path / "nominal.tif", white_level=65535)
    assert found.read_bytes() == given.read_bytes() != nominal.read_bytes()
    with pytest.raises(FileError, match="white level must be"):
        fuse_files(paths, tmp_path / "wrong.tif", white_level=70000)


def test_a_bright_picture_that_does_not_saturate_is_not_brightened(tmp_path):
    ramp = np.linspace(0.1, 0.8, 400)[:, None] * np.ones((200, 1, 3))
    pixels = read_picture(write_dng(tmp_path / "a.dng", ramp)).pixels
    assert pixels[100, -1] / 65535 == pytest.approx(1.055 * 0.8 ** (1 / 2.4) - 0.055, abs=0.005)


def test_a_phones_date_and_exposure_move_to_the_exif_directory(tmp_path):
    tags = [
        (Tag.DateTimeOriginal, "s", 0, "2024:05:04 12:00:00"),
        (Tag.ExposureTime, "2I", 1, (1, 250)),
        (Tag.FNumber, "2I", 1, (9, 5)),
        (Tag.ISOSpeedRatings, "H", 1, 50),
    ]
    paths = [write_dng(tmp_path / f"{n}.dng", scene() / 255 / n, tags=tags) for n in (1, 4)]
    with Image.open(fuse_files(paths, tmp_path / "out.jpg", depth=8)) as image:
        exif = image.getexif().get_ifd(IFD.Exif)
        assert "sRGB".encode("utf-16-be") in image.info["icc_profile"]
    assert [exif[tag] for tag, *_ in tags] == ["2024:05:04 12:00:00", 1 / 250, 1.8, 50]
    assert exif[Tag.ColorSpace] == 1


def test_a_large_frames_quicker_demosaic_is_as_true_as_a_small_ones(tmp_path, monkeypatch):
    from hdrfuse.files.formats import raw

    truth = scene(size=(400, 300)) / 255
    truth[100:200, 100:300] *= 0.3
    light = np.where(truth <= 0.04045, truth / 12.92, ((truth + 0.055) / 1.055) ** 2.4)
    path = write_dng(tmp_path / "a.dng", light)
    small = read_picture(path).pixels / 65535
    monkeypatch.setattr(raw, "_MANY_PIXELS", 0)
    large = read_picture(path).pixels / 65535
    assert not np.array_equal(small, large)
    assert np.abs(large - truth).mean() < 1.2 * np.abs(small - truth).mean()


@pytest.mark.parametrize("channels", [1, 3])
def test_a_sensor_without_a_mosaic_is_white_where_it_saturates(tmp_path, channels):
    light = np.minimum(scene()[..., 1:2] / 255, 0.5).repeat(channels, axis=2)
    light[LAMP] = 0.8
    tags = [(Tag.DNGVersion, "B", 4, (1, 4, 0, 0)), (Tag.Make, "s", 0, "Acme")]
    samples = np.rint(light * 65535).astype(np.uint16).squeeze()
    tifffile.imwrite(tmp_path / "a.dng", samples, extratags=tags)
    with tifffile.TiffFile(tmp_path / "a.dng", mode="r+") as file:
        file.pages.first.tags[Tag.PhotometricInterpretation].overwrite(PHOTOMETRIC.LINEAR_RAW)
    assert read_picture(tmp_path / "a.dng").pixels[32, 45].min() / 257 > 254
