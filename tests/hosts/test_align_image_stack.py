from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from PIL.ExifTags import Base
from scipy.ndimage import gaussian_filter

import hdrfuse
from hdrfuse.files import read_picture
from hdrfuse.hosts import enfuse
from hdrfuse.hosts.align_image_stack import main
from tests.cli.running import only_line
from tests.synthetic import expose, psnr

from .layers import read_layer

SCENE = 2 ** (
    8 * gaussian_filter(np.random.default_rng(0).normal(size=(280, 360, 3)), (3, 3, 1)) - 3
)
TIMES = (4, 0.25, 1)  # not in order
SHIFTS = ((0, 0), (5, -3), (-4, 2))


def frame(time, x=0, y=0):
    return expose(SCENE[20 + y : 260 + y, 20 + x : 340 + x], time)


@pytest.fixture
def files():
    """Their orientation tag must not turn them."""
    exif = Image.Exif()
    exif[Base.Orientation] = 6
    for index, (time, shift) in enumerate(zip(TIMES, SHIFTS, strict=True)):
        Image.fromarray(frame(time, *shift)).save(f".{index}.png", exif=exif)
    return [f".{index}.png" for index in range(3)]


def written():
    return sorted(str(path) for path in Path().rglob("*.tif"))


def test_the_help_has_the_line_that_digikam_looks_for(capsys):
    assert main(["-h"]) == 0
    first, second, *_ = capsys.readouterr().out.splitlines()
    assert first.startswith("hdrfuse-align-image-stack")
    assert second.startswith("align_image_stack version 2")


@pytest.mark.parametrize(
    "line",
    [
        "-v -a aligned",
        "-c 8 --corr=0.8 -g 5 -t 3 -a dir/aligned_",
        "-c 8 --corr=0.8 -g 5 -t 3 -d -m -i -C --distortion --gpu -a dir/aligned_",
    ],
)
def test_the_hosts_lines_give_frames_in_line_with_the_first(files, line):
    words = line.split()
    outputs = [str(Path(f"{words[-1]}000{index}.tif")) for index in range(3)]
    Path("dir").mkdir()
    Path(outputs[1]).write_text("an earlier result")
    assert main([*words, *files]) == 0
    assert written() == outputs
    for output, time, (x, y) in zip(outputs, TIMES, SHIFTS, strict=True):
        pixels, (left, top), compression, _ = read_layer(output)
        height, width, channels = pixels.shape
        covered = pixels[..., 3] == 255
        assert (compression, channels) == ("LZW", 4)
        if "-C" in words:
            assert covered.all() and np.allclose(
                (left, top, width, height), (5, 2, 311, 235), atol=2
            )
        else:
            assert (width, height) == (320, 240)
            assert covered.mean() == pytest.approx((1 - abs(x) / 320) * (1 - abs(y) / 240), 0.01)
        still = frame(time)[top : top + height, left : left + width]
        assert psnr(pixels[covered, :3], still[covered]) > 45


def test_its_frames_fuse_to_the_still_picture(files):
    assert main(["-a", "x", *files]) == 0
    assert enfuse.main(written()) == 0
    still = hdrfuse.fuse([frame(time) for time in TIMES], method="detail")
    assert psnr(read_layer("a.tif").pixels[..., :3], still) > 38


def test_the_reference_can_be_left_out(files):
    assert main(["--dont-remap-ref", "-a", "x", *files]) == 0
    assert written() == ["x0001.tif", "x0002.tif"]


def test_a_black_first_frame_does_not_keep_the_others_apart(files, capsys):
    Image.new("RGB", (320, 240)).save(files[0])
    assert main(["-a", "x", *files]) == 0
    assert capsys.readouterr().err.count("could not be aligned") == 1
    dark, bright = (read_layer(path).pixels[10:-10, 10:-10, 1].ravel() for path in written()[1:])
    assert np.corrcoef(dark, bright)[0, 1] > 0.99


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("-a x -p x.pto", "control points"),
        ("-a x -S", "stereo"),
        ("-a x -e", "fish-eye"),
        ("-v", "give -a PREFIX"),
        ("-a missing/x", "does not exist"),
        ("-a x x0002.tif", "never replaced"),
    ],
)
def test_refusals(files, line, message, capsys):
    Image.open(files[0]).save("x0002.tif")
    assert main([*line.split(), *files]) == 1
    assert message in only_line(capsys.readouterr().err)
    assert written() == ["x0002.tif"]


def test_o_merges_the_aligned_frames_to_radiance(files):
    assert main(["-o", "merged", "--align-to-first", *files]) == 0
    light = np.rot90(read_picture("merged.hdr").pixels)  # It is upright.
    stops = np.log2(light / SCENE[20:260, 20:340])[8:-8, 8:-8]
    assert np.median(np.abs(stops - np.median(stops))) < 0.1
    assert enfuse.main(["-o", "fused.hdr", *files]) == 1
