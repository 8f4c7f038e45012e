"""An alpha channel marks the pixels that a frame does not cover."""

import numpy as np
import pytest

import hdrfuse
from tests.synthetic import bracket, largest_difference, psnr, with_alpha

SHAPE = (300, 400)
HOLE = np.s_[181:273, 90:301]


def holed(frame, filling=0):
    frame = with_alpha(frame)
    frame[HOLE] = filling
    frame[..., -1][HOLE] = 0
    return frame


@pytest.mark.parametrize("dtype", [np.uint8, np.uint16, np.float32])
def test_opaque_alpha_changes_nothing(method, dtype):
    frames = bracket(dtype=dtype)
    fused = hdrfuse.fuse(map(with_alpha, frames), method=method)
    assert np.array_equal(fused, with_alpha(hdrfuse.fuse(frames, method=method)))


@pytest.mark.parametrize("index", range(3))
def test_a_hole_counts_for_nothing_and_leaves_no_patch(method, index):
    frames = [with_alpha(frame) for frame in bracket(*SHAPE, times=(0.1, 0.3, 0.9))]
    whole = hdrfuse.fuse(frames, method=method)
    noise = np.random.default_rng(0).integers(0, 256, frames[0][HOLE].shape)
    results = []
    for filling in (0, noise):
        frames[index] = holed(frames[index][..., :3], filling)
        results.append(hdrfuse.fuse(frames, method=method))
    assert np.array_equal(*results)
    assert (results[0][..., 3] == 255).all()
    assert psnr(results[0][HOLE], whole[HOLE]) > 32


def test_what_no_frame_covers_is_transparent_and_casts_no_glow(method):
    frames = bracket(*SHAPE)
    fused = hdrfuse.fuse([holed(frame, 200) for frame in frames], method=method)
    covered = holed(frames[0])[..., 3] > 0
    assert np.array_equal(fused[..., 3], covered * 255)
    rim = np.zeros(SHAPE, bool)
    rim[171:283, 80:311] = True
    rim &= covered
    assert psnr(fused[rim][:, :3], hdrfuse.fuse(frames, method=method)[rim]) > 30


def test_a_wholly_transparent_frame_is_left_out(method):
    frames = [with_alpha(frame) for frame in bracket()]
    empty = with_alpha(frames[2][::-1, :, :3], np.zeros(frames[0].shape[:2]))
    assert np.array_equal(
        hdrfuse.fuse([empty, *frames], method=method), hdrfuse.fuse(frames, method=method)
    )
    assert not hdrfuse.fuse([empty] * 2, method=method)[..., 3].any()


def test_tiles_of_one_exposure_join_up():
    frame = bracket(*SHAPE)[1]
    columns = np.broadcast_to(np.arange(SHAPE[1]), SHAPE)
    tiles = [with_alpha(frame, 255 * part) for part in (columns < 250, columns >= 150)]
    assert largest_difference(hdrfuse.fuse(tiles), with_alpha(frame)) <= 3
