"""A stitcher's layers, and the other things that a stand-in for enfuse asks of a job."""

import numpy as np
import pytest
import tifffile

import hdrfuse
from hdrfuse.files import fuse_files, read_picture
from hdrfuse.files.frames import Loading
from hdrfuse.files.fusion import Job
from hdrfuse.files.picture import Area, Encoding, Place

from .cards import exif_of, save, scene

pytestmark = pytest.mark.filterwarnings("error")

AREAS = [Area(10, 7, 150, 100), Area(31, 20, 160, 110), Area(22, 5, 120, 90)]


@pytest.fixture
def layers(tmp_path):
    """The files, and the same frames on the whole 200x140 canvas."""
    paths, frames = [], []
    for stop, (left, top, width, height) in zip((-2, 0, 2), AREAS, strict=True):
        window = np.s_[top : top + height, left : left + width]
        frames.append(np.zeros((140, 200, 4), np.uint8))
        frames[-1][window] = np.insert(scene(stops=stop, size=(200, 140)), 3, 255, axis=2)[window]
        tags = [(286, 5, 1, (left, 150)), (287, 5, 1, (top, 150))]
        tags += [(33300, 4, 1, 200), (33301, 4, 1, 140)]
        paths.append(tmp_path / f"{stop}.tif")
        tifffile.imwrite(paths[-1], frames[-1][window], resolution=(150, 150), extratags=tags)
    return paths, frames


def test_layers_are_fused_on_their_union_which_keeps_its_place(layers, tmp_path, monkeypatch):
    paths, frames = layers
    monkeypatch.setattr(hdrfuse, "align", None)
    output = fuse_files(paths, tmp_path / "out.tif", deghost=False, compression="packbits")
    expected = hdrfuse.fuse([frame[5:130, 10:191] for frame in frames], method="detail")
    with tifffile.TiffFile(output) as tiff:
        assert np.array_equal(tiff.asarray(), expected)
        tags = [tiff.pages.first.tags[tag].value for tag in (259, 282, 286, 287, 33300, 33301)]
    assert tags == [tifffile.COMPRESSION.PACKBITS, (150, 1), (1, 15), (1, 30), 200, 140]


@pytest.mark.parametrize(
    ("canvas", "place", "shape"),
    [(Area(0, 2, 200, 138), (0, 2), (138, 200)), (Area(50, 50, 9, 9), (10, 5), (125, 181))],
)
def test_a_canvas_pads_and_never_crops(layers, tmp_path, canvas, place, shape):
    Job({}, Encoding(), False, Loading(canvas=canvas)).run(layers[0], tmp_path / "out.tif")
    result = read_picture(tmp_path / "out.tif")
    assert result.metadata.place == Place(*place, (200, 140))
    assert result.pixels.shape == (*shape, 4)


def test_one_file_can_be_taken_as_stored_and_saved_without_its_camera(tmp_path):
    path = save(tmp_path / "a.png", scene(), exif=exif_of(orientation=6))
    job = Job({}, Encoding(), False, Loading(turn=False, bracket=False), camera_tags=False)
    assert job.run([path], tmp_path / "out.png") == []
    result = read_picture(tmp_path / "out.png")
    assert np.abs(result.pixels.astype(int) - scene()).max() <= 1
    assert (result.shot.camera, result.shot.exposure_time) == ("", None)


@pytest.mark.parametrize(("stored_as", "quarter"), [("uint32", 2**30), ("float64", 0.25)])
def test_a_job_can_have_its_own_fusion_and_wider_samples(layers, tmp_path, stored_as, quarter):
    def fuse(frames, **_):
        return np.full(frames[0].shape, 0.25, np.float32)

    job = Job({}, Encoding(32, stored_as=stored_as), False, fuse=fuse)
    job.run(layers[0], tmp_path / "out.tif")
    stored = tifffile.imread(tmp_path / "out.tif")
    assert (stored.dtype.name, np.unique(stored).tolist()) == (stored_as, [quarter])
