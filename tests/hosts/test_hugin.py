"""Hugin itself stitches through the stand-in, and through enfuse to compare."""

import shutil
import sys

import numpy as np
import pytest

from tests.synthetic import expose

from . import panorama
from .layers import read_layer

pytestmark = pytest.mark.skipif(
    not all(map(shutil.which, panorama.PROGRAMS)),
    reason="needs hugin-tools, enblend, enfuse and exiftool",
)


def largest_step(picture, wraps):
    """In levels, between neighbouring columns that are covered."""
    band = picture[30:-30]
    columns = band[:, band[..., 3].all(axis=0), :3].mean(axis=(0, 2))
    return np.abs(np.diff(columns, append=columns[: int(wraps)])).max()


@pytest.mark.parametrize(
    ("yaws", "crop"), [((-120, -60), "20,290,12,160"), (range(-170, 180, 72), "0,720,12,160")]
)
def test_both_fused_modes_give_enfuses_canvas_and_cover_and_no_seam(tmp_path, yaws, crop):
    # Along a row only the light changes, slowly and by five stops. So a step is a seam.
    y, x = np.mgrid[:240, :720]
    stops = 2.5 * np.sin(2 * np.pi * x / 720) + 0.4 * np.sin(y / 3) + y / 120 - 3.5
    scene = 2 ** stops[..., None] * [1.1, 1, 0.8]
    cylinders = [expose(scene, time) for time in (0.25, 1, 4)]
    settings = ("--fov=360x80", "--canvas=720x180", f"--crop={crop}")
    panorama.write_project(tmp_path, cylinders, yaws, (240, 180), *settings)
    theirs, _ = panorama.stitch(tmp_path, "theirs", ["enfuse"])
    ours, calls = panorama.stitch(tmp_path, "ours", [sys.executable, "-m", "hdrfuse.hosts.enfuse"])

    wraps = len(yaws) > 2
    fusions = [call.split() for call in calls if " -o " in call]
    assert ["-w" in words for words in fusions] == [wraps] * (len(yaws) + 1)
    for mine, real in zip(map(read_layer, ours), map(read_layer, theirs), strict=True):
        assert (mine.offset, mine.resolution) == (real.offset, real.resolution)
        assert np.array_equal(mine.pixels[..., 3] > 0, real.pixels[..., 3] > 0)
        assert 0.5 < (mine.pixels[..., 3] > 0).mean() < 1
        assert mine.pixels.mean() == pytest.approx(real.pixels.mean(), abs=15)
        assert largest_step(mine.pixels, wraps) < 2
