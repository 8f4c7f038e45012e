"""A call like the last takes a shorter way, which must not show."""

import numpy as np
import pytest

import hdrfuse
from tests.synthetic import bracket

FRAMES = bracket(24, 24)
OTHERS = bracket(24, 24, seed=5)


@pytest.mark.parametrize(
    ("frames", "options"),
    [
        (OTHERS, {}),
        (tuple(OTHERS), {}),
        (OTHERS[:2], {}),
        ([frame[:, :16].copy() for frame in OTHERS], {}),
        ([frame[..., 0].copy() for frame in OTHERS], {}),
        ([frame.transpose(1, 0, 2) for frame in OTHERS], {}),
        ([frame * np.uint16(257) for frame in OTHERS], {}),
        ([frame / 255 for frame in OTHERS], {}),
        ([frame.tolist() for frame in OTHERS], {}),
        (OTHERS, {"channel_order": "bgr"}),
        (OTHERS, {"contrast": 0.5}),
        (OTHERS, {"method": "detail", "balance": 1}),
    ],
)
def test_a_call_does_not_depend_on_the_last(frames, options):
    expected = hdrfuse.Fuser(np.shape(frames[0]), **options).fuse(frames)
    first = hdrfuse.fuse(FRAMES)
    results = [hdrfuse.fuse(frames, **options) for _ in range(2)]
    for fused in results:
        np.testing.assert_array_equal(fused, expected, strict=True)
    assert not np.shares_memory(*results)
    np.testing.assert_array_equal(hdrfuse.fuse(FRAMES), first)


def test_a_repeated_call_writes_to_out():
    out = np.empty_like(FRAMES[0])
    for frames in (FRAMES, OTHERS):
        assert hdrfuse.fuse(frames, out=out) is out


def test_a_repeated_call_still_warns_and_refuses():
    for _ in range(2):
        with pytest.warns(RuntimeWarning, match="ignores radius"):
            hdrfuse.fuse(FRAMES, method="detail", radius=2)
    floats = [np.float32(frame / 255) for frame in FRAMES]
    hdrfuse.fuse(floats, radius=1)
    with pytest.raises(TypeError, match="radius must be an integer"):
        hdrfuse.fuse(floats, radius=True)
    with pytest.raises(ValueError, match="frame 2 holds NaN"):
        hdrfuse.fuse([*floats[:2], floats[2] * np.nan], radius=1)
