"""Files from real cameras and editors."""

import shutil

import numpy as np
import pytest
from PIL import Image, ImageOps

from hdrfuse.files import FileError, fuse_batch, fuse_files, read_picture
from hdrfuse.files.reading import decode, read_header
from hdrfuse.files.thumbnail import likeness, thumbnail
from tests import photos

from .cards import error, exiftool, needs_exiftool, truncate

pytestmark = [photos.needs_photos, pytest.mark.filterwarnings("ignore:.*same exposure")]

SAMPLES = sorted(path for path in photos.DATA.glob("formats*/*") if path.suffix != ".txt")


def as_shown(path):
    """The upright picture at 8 bits, by another way than ours."""
    if path.suffix in (".dng", ".KDC"):
        with pytest.importorskip("rawpy").imread(str(path)) as raw:
            settings = {"no_auto_bright": True, "adjust_maximum_thr": 0, "gamma": (2.4, 12.92)}
            return raw.postprocess(use_camera_wb=True, **settings)
    if path.suffix.lower() in (".heic", ".heif"):
        return np.asarray(pytest.importorskip("pillow_heif").open_heif(path))
    with Image.open(path) as image:
        image = ImageOps.exif_transpose(image)
    image = image.convert("L") if image.mode == "1" else image
    if image.mode == "I;16":
        return np.atleast_3d(image) / 257
    return np.atleast_3d(image.convert("RGB") if image.mode == "CMYK" else image)


@pytest.mark.parametrize("path", SAMPLES, ids=lambda path: path.name)
def test_every_format_fuses_with_itself_to_its_own_upright_picture(path, tmp_path):
    expected = as_shown(path)
    result = read_picture(fuse_files([path] * 3, tmp_path / "out.tif", compression="none")).pixels
    is_deep = any(mark in path.name for mark in ("16", "_10_", ".dng", ".KDC"))
    assert result.dtype == (np.uint16 if is_deep else np.uint8)
    assert error(result[::3, ::3] / (257 if is_deep else 1), expected[::3, ::3]) < 1


@pytest.mark.parametrize("name", ["arrow.heic", "iphone_13_pro_max.HEIC", "colorchart.dng"])
def test_a_cameras_file_that_lacks_its_last_tiles_is_refused(name, tmp_path):
    pytest.importorskip("rawpy" if name.endswith("dng") else "pillow_heif")
    truncate(shutil.copyfile(photos.DATA / "formats" / name, tmp_path / name), 0.98)
    with pytest.raises(FileError, match=f"{name}.*(truncated|damaged)"):
        read_picture(tmp_path / name)


def test_a_folder_of_five_cameras_gives_five_pictures(tmp_path):
    scenes = {scene: photos.paths(scene) for scene in photos.scenes("fullres")}
    for path in photos.DATA.glob("fullres/*/*"):
        if not (tmp_path / path.name).exists():
            (tmp_path / path.name).symlink_to(path)
    batch = fuse_batch(tmp_path, tmp_path / "out")
    assert batch.ok
    assert not batch.skipped
    found = {frozenset(path.name for path in one.inputs): one for one in batch.brackets}
    assert len(found) == len(scenes) == 5
    for paths in scenes.values():
        one = found[frozenset(path.name for path in paths)]
        frame = read_picture(one.inputs[1])
        result = decode(read_header(one.output))
        assert result.pixels.shape == frame.pixels.shape
        assert result.metadata.icc == frame.metadata.icc
        assert likeness(thumbnail(result.pixels), thumbnail(frame.pixels)) > 0.8


@needs_exiftool
@pytest.mark.parametrize("name", ["progressive.jpg", "sugarshack.mpo"])
def test_a_cameras_exif_is_kept_and_its_other_pictures_are_not(name, tmp_path):
    source = photos.DATA / "formats" / name
    output = fuse_files([source] * 3, tmp_path / "out.jpg", method="paper", align=False)
    before, after = exiftool(source), exiftool(output)
    kept = [tag for tag in before if tag.startswith("ExifIFD:")]
    lost = {tag.split(":")[1] for tag in kept if after.get(tag) != before[tag]}
    assert lost <= {"CompressedBitsPerPixel", "CFAPattern"}
    assert not [tag for tag in after if tag.startswith(("IFD1", "MPF", "MPImage"))]


@needs_exiftool
def test_an_old_cameras_raw_keeps_its_date_and_exposure(tmp_path):
    pytest.importorskip("rawpy")
    source = photos.DATA / "formats_more" / "kodak_dc50.KDC"
    tags = exiftool(fuse_files([source] * 2, tmp_path / "out.tif", align=False))
    assert tags["ExifIFD:DateTimeOriginal"] == "1997:04:23 08:00:47"
    assert tags["ExifIFD:ExposureTime"] == pytest.approx(1 / 230, rel=0.01)
    assert tags["ExifIFD:FNumber"] == pytest.approx(6.2, abs=0.05)
