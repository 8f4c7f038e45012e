import numpy as np
import pytest

import hdrfuse
from tests.reference.paper import TO_YCC
from tests.synthetic import bracket, largest_difference, psnr

STEPS = [(1, 1), (1, 2), (2, 2)]


def to_yuv(frame, steps=(1, 1), luma=255, chroma=255, black=0):
    y, cb, cr = np.moveaxis(frame / 255 @ TO_YCC.T, 2, 0)
    cb, cr = (plane[:: steps[0], :: steps[1]] * chroma + 128 for plane in (cb, cr))
    return tuple(np.rint(plane).astype(np.uint8) for plane in (y * luma + black, cb, cr))


def test_yuv_agrees_with_rgb(method):
    frames = bracket(times=(0.05, 0.2, 0.8))
    fused = hdrfuse.fuse_yuv(map(to_yuv, frames), method=method)
    assert psnr(np.array(fused), np.array(to_yuv(hdrfuse.fuse(frames, method=method)))) > 48


@pytest.mark.parametrize("shape", [(1, 1), (2, 2), (33, 515), (34, 256)])
@pytest.mark.parametrize("steps", STEPS)
def test_subsampled_chroma_agrees_with_repeated_chroma(steps, shape):
    frames = [to_yuv(frame, steps) for frame in bracket(*shape)]
    full = [
        (y, *(c.repeat(steps[0], 0).repeat(steps[1], 1)[: shape[0], : shape[1]] for c in chroma))
        for y, *chroma in frames
    ]
    (y, *chroma), (full_y, *full_chroma) = hdrfuse.fuse_yuv(frames), hdrfuse.fuse_yuv(full)
    assert np.array_equal(y, full_y)
    assert (
        largest_difference(np.array(chroma), np.array(full_chroma)[:, :: steps[0], :: steps[1]])
        <= 1
    )


def test_chroma_is_averaged_into_a_subsampled_out():
    frame = tuple(np.random.default_rng(0).integers(0, 256, (3, 6, 300), np.uint8))
    out = (np.empty((6, 300), np.uint8), *np.empty((2, 3, 150), np.uint8))
    hdrfuse.fuse_yuv([frame], method="paper", out=out)
    assert largest_difference(out[2], frame[2].reshape(3, 2, 150, 2).mean((1, 3))) <= 0.5


@pytest.mark.parametrize("order", [(0, 1), (1, 0)], ids=["NV12", "NV21"])
def test_interleaved_chroma(method, order):
    def weave(planes):
        pairs = np.dstack([planes[1 + channel] for channel in order])
        return planes[0].copy(), pairs[..., order[0]], pairs[..., order[1]]

    frames = [to_yuv(frame, (2, 2)) for frame in bracket(61, 301)]
    fused = hdrfuse.fuse_yuv(map(weave, frames), method=method, out=weave(frames[0]))
    assert all(map(np.array_equal, fused, hdrfuse.fuse_yuv(frames, method=method)))


@pytest.mark.parametrize("shape", [(271, 531), (272, 528)])
@pytest.mark.parametrize("steps", STEPS)
@pytest.mark.parametrize("turns", [1, 2, 3])
def test_turned_planes(method, turns, steps, shape):
    def turned(planes):
        pairs = np.rot90(np.rot90(np.dstack(planes[1:]), -turns).copy(), turns)
        return np.rot90(np.rot90(planes[0], -turns).copy(), turns), pairs[..., 0], pairs[..., 1]

    frames = [to_yuv(frame, steps) for frame in bracket(*shape)]
    fused = hdrfuse.fuse_yuv(map(turned, frames), method=method, out=turned(frames[0]))
    assert max(map(largest_difference, fused, hdrfuse.fuse_yuv(frames, method=method))) <= 1


@pytest.mark.parametrize("shape", [(1, 1), (301, 515), (300, 512)])
@pytest.mark.parametrize("options", [{}, {"exact": True}, {"brightness": 0.5, "saturation": 0.5}])
def test_chroma_fused_at_its_own_size_is_close_to_that_fused_in_full(method, options, shape):
    frames = [to_yuv(frame, (2, 2)) for frame in bracket(*shape)]
    full = hdrfuse.fuse_yuv(frames, method=method, out=(*np.empty((3, *shape), "u1"),), **options)
    y, *chroma = hdrfuse.fuse_yuv(frames, method=method, **options)
    assert psnr(y, full[0]) > 55
    assert psnr(np.array(chroma), np.array(full[1:])[:, ::2, ::2]) > 50


def test_identical_420_frames_come_back(method):
    rng = np.random.default_rng(0)
    frame = rng.integers(0, 256, (301, 515), "u1"), *rng.integers(0, 256, (2, 151, 258), "u1")
    assert all(map(np.array_equal, hdrfuse.fuse_yuv([frame] * 3, method=method), frame))


def test_planes_of_one_array_give_the_same_bytes_as_dense_ones(method):
    frames = [to_yuv(frame) for frame in bracket(241, 323)]
    views = [tuple(np.moveaxis(np.dstack(planes), 2, 0)) for planes in frames]
    fused = hdrfuse.fuse_yuv(views, method=method, dtype=np.float32)
    assert np.array_equal(fused, hdrfuse.fuse_yuv(frames, method=method, dtype=np.float32))


def test_limited_range(method):
    frames = bracket()
    full = hdrfuse.fuse_yuv(map(to_yuv, frames), method=method)
    narrow = [to_yuv(frame, luma=219, chroma=224, black=16) for frame in frames]
    y, cb, _ = hdrfuse.fuse_yuv(narrow, method=method, yuv_range="limited")
    assert 16 <= y.min() < y.max() <= 235
    assert psnr((y - 16.0) * 255 / 219, full[0]) > 45
    assert psnr((cb - 128.0) * 255 / 224 + 128, full[1]) > 45


@pytest.mark.parametrize(("dtype", "neutral"), [(np.uint16, 32768), (np.float32, 0.5)])
def test_neutral_chroma_stays_neutral_at_other_depths(dtype, neutral):
    frames = [to_yuv(np.dstack([frame[..., 1]] * 3), (2, 2)) for frame in bracket()]
    _, cb, cr = hdrfuse.fuse_yuv(frames, dtype=dtype)
    assert np.array([cb, cr]) == pytest.approx(neutral)


def test_cropping_keeps_chroma_in_step():
    frame = to_yuv(bracket()[1], (2, 2))
    alignment = hdrfuse.Alignment(np.eye(3)[None], 0, (), (3, 5, 100, 50))
    y, cb, _ = hdrfuse.fuse_yuv([frame], method="paper", align=alignment, crop=True)
    assert np.array_equal(y, frame[0][6:55, 4:103])
    assert np.array_equal(cb, frame[1][3:28, 2:52])


def test_wrong_planes_are_named():
    good = to_yuv(bracket()[1], (2, 2))
    with pytest.raises(ValueError, match="frame 1 has planes of shapes"):
        hdrfuse.fuse_yuv([good, (good[0], good[1][1:], good[2][1:])])
    with pytest.raises(TypeError, match=r"frame 0 must be a \(y, cb, cr\)"):
        hdrfuse.fuse_yuv([good[:2]])
    with pytest.raises(TypeError, match="unexpected keyword argument 'gamma'"):
        hdrfuse.fuse_yuv([good], gamma=2)
    floats = [plane / np.float32(255) for plane in good]
    floats[2][17, 3] = np.nan
    with pytest.raises(ValueError, match="frame 0 holds NaN"):
        hdrfuse.fuse_yuv([floats])


@pytest.mark.parametrize("steps", STEPS)
def test_noise_round_limited_black_gets_no_new_colour(method, steps):
    rng = np.random.default_rng(0)
    chroma_shape = (2, 64 // steps[0], 64 // steps[1])
    frames = [
        (rng.integers(13, 20, (64, 64), "u1"), *rng.integers(125, 132, chroma_shape, "u1"))
        for _ in range(3)
    ]
    _, *chroma = hdrfuse.fuse_yuv(frames, method=method, yuv_range="limited")
    assert np.abs(np.array(chroma) - 128.0).max() <= 4
