"""Files whose white is not that of their samples' type."""

import numpy as np
import pytest
import tifffile

from hdrfuse.cli import main
from hdrfuse.files import FileError, FusionWarning, fuse_files, read_picture

from .cards import error, scene

pytestmark = pytest.mark.filterwarnings("error")


def tiffs(folder, white, dtype):
    paths = [folder / f"{white} at {stop}.tif" for stop in (-2, 0, 2)]
    for path, stop in zip(paths, (-2, 0, 2), strict=True):
        levels = scene(stops=stop) / 255 * white
        tifffile.imwrite(
            path,
            (levels if dtype == np.float32 else levels.round()).astype(dtype),
            photometric="rgb",
        )
    return paths


def difference(first, second):
    return error(read_picture(first).pixels, read_picture(second).pixels)


@pytest.mark.parametrize("bits", [10, 12, 14])
def test_few_bits_in_a_16_bit_file(tmp_path, bits):
    white = 2**bits - 1
    paths = tiffs(tmp_path, white, np.uint16)
    with pytest.warns(FusionWarning, match=f"hold {bits} bits, give --white-level {white}"):
        fuse_files(paths, tmp_path / "dark.tif", align=False)
    output = tmp_path / "out.tif"
    assert main(["fuse", *map(str, paths), "-o", str(output), "--white-level", str(white)]) == 0
    expected = fuse_files(tiffs(tmp_path, 65535, np.uint16), tmp_path / "expected.tif")
    assert difference(output, expected) / 257 < 0.3


def test_floats_far_above_one(tmp_path):
    paths = tiffs(tmp_path, 255, np.float32)
    with pytest.raises(FileError, match=r"255 at -2\.tif: has float samples far above 1; give"):
        fuse_files(paths, tmp_path / "out.tif")
    output = fuse_files(paths, tmp_path / "out.tif", white_level=255)
    expected = fuse_files(tiffs(tmp_path, 1, np.float32), tmp_path / "expected.tif")
    assert difference(output, expected) < 1e-3


@pytest.mark.parametrize("opaque", [4095, 65535])
def test_alpha_may_have_either_white(tmp_path, opaque):
    pixels = np.insert(scene() * np.uint16(16), 3, opaque, axis=2)
    pixels[:8, :, 3] = opaque // 3
    paths = [tmp_path / "a.tif", tmp_path / "b.tif"]
    tifffile.imwrite(paths[0], pixels)
    tifffile.imwrite(paths[1], pixels // np.uint16([2, 2, 2, 1]))
    output = fuse_files(paths, tmp_path / "out.tif", white_level=4095, align=False)
    assert read_picture(output).pixels[[2, 30], 9, 3] == pytest.approx([21845, 65535], abs=2)


@pytest.mark.parametrize("level", [0, -1, float("nan"), "12", 4095])
def test_a_wrong_level_is_refused(tmp_path, level):
    with pytest.raises((ValueError, TypeError), match=r"white.level"):
        fuse_files(tiffs(tmp_path, 255, np.uint8), tmp_path / "out.tif", white_level=level)
