"""The detail method against its NumPy version, and what it must leave alone."""

import itertools

import numpy as np
import pytest

import hdrfuse
from tests.reference import detail as reference
from tests.synthetic import bracket, largest_difference, psnr

WRAPS = ["none", "horizontal", "both"]


def fuse(frames, **options):
    return hdrfuse.fuse(frames, method="detail", **options)


def assert_agrees_with_numpy(frames, **options):
    assert largest_difference(fuse(frames, **options), reference.fuse(frames, **options)) < 3e-4


@pytest.mark.parametrize("shape", [(1, 1), (1, 9), (9, 1), (131, 257), (9, 8400), (761, 773)])
def test_agrees_with_numpy(shape):
    assert_agrees_with_numpy(bracket(*shape, dtype=np.float32))


@pytest.mark.parametrize("wrap", WRAPS[1:])
@pytest.mark.parametrize("shape", [(8, 8), (64, 128), (360, 616), (768, 784), (16, 37600)])
def test_wrapping_agrees_with_numpy(shape, wrap):
    assert_agrees_with_numpy(bracket(*shape, dtype=np.float32), wrap=wrap)


@pytest.mark.parametrize("wrap", WRAPS)
def test_exact_agrees_with_numpy(wrap):
    assert_agrees_with_numpy(bracket(200, 304, dtype=np.float32), exact=True, wrap=wrap)


@pytest.mark.parametrize("count", [2, 7, 64])
def test_long_and_short_stacks_agree_with_numpy(count):
    assert_agrees_with_numpy(bracket(times=np.geomspace(1e-4, 500, count), dtype=np.float32))


@pytest.mark.parametrize("lam", [0, 100, 1e9])
def test_lam_agrees_with_numpy(lam):
    assert_agrees_with_numpy(bracket(dtype=np.float32), lam=lam)


@pytest.mark.parametrize("wrap", WRAPS)
@pytest.mark.parametrize("balance", [-1, 0.4, 1])
def test_balance_agrees_with_numpy(balance, wrap):
    assert_agrees_with_numpy(bracket(dtype=np.float32), balance=balance, wrap=wrap)


@pytest.mark.parametrize("level", ["portable", "avx2"])
def test_lower_cpu_levels_agree_with_numpy(level, monkeypatch):
    monkeypatch.setenv("HDRFUSE_CPU", level)
    assert_agrees_with_numpy(bracket(350, 421, dtype=np.float32))


@pytest.mark.parametrize("wrap", WRAPS)
def test_exact_is_close_to_the_default(wrap):
    frames = bracket(403, 609)
    assert 50 < psnr(fuse(frames, wrap=wrap, exact=True), fuse(frames, wrap=wrap)) < 100


def test_grey_frames_fuse_like_neutral_colour_ones():
    greys = [frame[..., 1] for frame in bracket()]
    expected = fuse([np.dstack([grey] * 3) for grey in greys])[..., 0]
    assert largest_difference(fuse(greys), expected) <= 1


def test_order_and_threads_do_not_change_a_bit():
    frames = bracket(750, 770, dtype=np.float32)
    expected = fuse(frames, threads=1)
    for order, threads in zip(itertools.permutations(frames), itertools.cycle([1, 2, 8])):
        np.testing.assert_array_equal(fuse(order, threads=threads), expected)


@pytest.mark.parametrize("options", [{}, {"exact": True}, {"balance": -1}, {"balance": 1}], ids=str)
@pytest.mark.parametrize("count", [1, 2, 3, 9])
@pytest.mark.parametrize("dtype", [np.uint8, np.uint16])
def test_identical_frames_give_that_frame_back(dtype, count, options):
    frame = bracket(357, 411, times=[2], dtype=dtype)[0]
    frame[:90, :90] = np.random.default_rng(0).integers(0, np.iinfo(dtype).max + 1, (90, 90, 3))
    frame[90:140, :50] = 0
    assert largest_difference(fuse([frame] * count, **options), frame) == 0


def test_yuv_outside_the_rgb_gamut_comes_back():
    planes = tuple(np.random.default_rng(0).integers(0, 256, (3, 40, 56), np.uint8))
    np.testing.assert_array_equal(hdrfuse.fuse_yuv([planes] * 2, method="detail"), planes)
