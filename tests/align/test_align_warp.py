"""Fusing frames through their transforms."""

import cv2
import numpy as np
import pytest

import hdrfuse
from tests.shake import STILL, corners, landscape, motion, moved
from tests.synthetic import expose, largest_difference, psnr

SHAPE, MARGIN = (300, 400), 40
TIMES = (0.25, 1, 4)
TRUTH = [motion(SHAPE, (9.3, -6.6), 0.5), STILL, motion(SHAPE, (-7.5, 11.2), -0.5)]


def bracket(transforms):
    """Views of a scene that goes on beyond them, as a real one does."""
    scene = landscape(SHAPE[0] + 2 * MARGIN, SHAPE[1] + 2 * MARGIN)
    crop = motion(SHAPE, (-MARGIN, -MARGIN))
    views = (moved(scene, transform @ crop)[: SHAPE[0], : SHAPE[1]] for transform in transforms)
    return [expose(view, time) for view, time in zip(views, TIMES, strict=True)]


def given(*transforms):
    return hdrfuse.Alignment(np.array(transforms), 1, (), (0, 0, SHAPE[1], SHAPE[0]))


def sharpness(picture):
    return np.abs(np.diff(picture.astype(float), axis=1)).mean()


@pytest.mark.parametrize("method", ["paper", "detail"])
def test_shift_and_roll_leave_no_black_or_doubled_border(method):
    tripod = hdrfuse.fuse(bracket([STILL] * 3), method=method)
    fused = hdrfuse.fuse(bracket(TRUTH), method=method, align=True)
    assert psnr(fused, tripod) > 38
    for border in (np.s_[:8], np.s_[-8:], np.s_[:, :8], np.s_[:, -8:]):
        assert psnr(fused[border], tripod[border]) > 33
    assert sharpness(fused) > 0.96 * sharpness(tripod)


def test_crop_keeps_what_every_frame_covers():
    frames = bracket(TRUTH)
    alignment = hdrfuse.align(frames)
    left, top, width, height = alignment.common_area
    for transform in alignment.transforms:
        seen = corners((height, width), transform @ motion(SHAPE, (left, top)))
        assert (seen >= 0).all()
        assert (seen <= (SHAPE[1] - 1, SHAPE[0] - 1)).all()
    assert width * height > 0.87 * SHAPE[0] * SHAPE[1]
    whole = hdrfuse.fuse(frames, align=alignment)
    cropped = hdrfuse.fuse(frames, align=True, crop=True)
    assert np.array_equal(cropped, whole[top : top + height, left : left + width])


def test_transforms_onto_whole_pixels_lose_nothing():
    dark, normal, bright = bracket([STILL] * 3)
    half_turn = np.array([[-1, 0, SHAPE[1] - 1], [0, -1, SHAPE[0] - 1], [0, 0, 1]])
    fused = hdrfuse.fuse([dark[::-1, ::-1], normal, bright], align=given(half_turn, STILL, -STILL))
    assert largest_difference(fused, hdrfuse.fuse([dark, normal, bright])) <= 1


def test_formats_and_threads_warp_alike():
    frames, alignment = bracket(TRUTH), given(*TRUTH)
    expected = hdrfuse.fuse(frames, align=alignment, threads=1)
    assert np.array_equal(hdrfuse.fuse(frames, align=alignment, threads=8), expected)
    deep = [frame.astype(np.uint16) * 257 for frame in frames]
    assert largest_difference(hdrfuse.fuse(deep, align=alignment) / 257, expected) < 1.5


def test_halved_chroma_is_warped_with_its_luma():
    def planes(frame):
        halved = cv2.resize(frame, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA) // 2 + 64
        return frame[..., 1], halved[..., 0], halved[..., 2]

    tripod = hdrfuse.fuse_yuv(map(planes, bracket([STILL] * 3)))
    fused = hdrfuse.fuse_yuv(map(planes, bracket(TRUTH)), align=True)
    assert min(map(psnr, fused, tripod)) > 33


@pytest.mark.parametrize(
    "transform",
    [np.zeros((3, 3)), np.ones((3, 3)), np.full((3, 3), 1e308), motion(SHAPE, (1e12, 0))],
)
def test_a_wild_transform_spoils_only_its_frame(transform):
    frames = bracket([STILL] * 3)
    fused = hdrfuse.fuse(frames, align=given(transform, STILL, STILL))
    assert np.corrcoef(fused.ravel(), frames[1].ravel())[0, 1] > 0.9


def test_a_non_finite_transform_is_refused():
    with pytest.raises(ValueError, match="frame 2"):
        hdrfuse.fuse(bracket(TRUTH), align=given(STILL, STILL, STILL * np.nan))
