"""What holds for any size, strides, type, count and options."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hdrfuse
from tests.synthetic import largest_difference

pytestmark = pytest.mark.filterwarnings("ignore:the detail method ignores")

repeatable = settings(derandomize=True, deadline=None, max_examples=150, database=None)


@st.composite
def brackets(draw):
    shape = draw(st.integers(1, 40)), draw(st.integers(1, 300)), draw(st.integers(1, 4))
    dtype = np.dtype(draw(st.sampled_from(["u1", "u2", "f4"])))
    rng = np.random.default_rng(draw(st.integers(0, 99)))
    steps = np.s_[:: draw(st.sampled_from([1, -1, 2])), :: draw(st.sampled_from([1, -1, 3]))]
    top = 1 if dtype.kind == "f" else np.iinfo(dtype).max
    count = draw(st.sampled_from([1, 2, 3, 3, 4, 9, 64]))
    gains = rng.choice([0, 0.01, 0.5, 1, 3, 1000], count)
    return [(np.minimum(rng.random(shape) * gain, 1) * top).astype(dtype)[steps] for gain in gains]


options = st.fixed_dictionaries(
    {"method": st.sampled_from(["auto", "paper", "detail"])},
    optional={
        "exact": st.booleans(),
        "lam": st.floats(0, 1e9),
        "radius": st.integers(0, 40),
        "eps": st.floats(1e-4, 100),
        "downsample": st.integers(1, 64),
        "wrap": st.sampled_from(["none", "horizontal", "both"]),
        "deghost": st.booleans(),
    },
)


@repeatable
@given(brackets(), options, st.floats(-1, 1))
def test_the_result_is_in_range_and_depends_only_on_the_pixels(frames, options, contrast):
    before = np.array(frames)
    fused = hdrfuse.fuse(frames, dtype=np.float32, contrast=contrast, **options)
    assert fused.shape == frames[0].shape
    assert 0 <= fused.min() <= fused.max() <= 1
    assert np.array_equal(frames, before)
    again = hdrfuse.fuse(frames[::-1], dtype=np.float32, contrast=contrast, threads=3, **options)
    assert np.array_equal(fused, again)


@repeatable
@given(brackets(), options)
def test_copies_of_a_frame_give_that_frame(frames, options):
    frame = frames[0][..., : 3 if frames[0].shape[2] > 2 else 1]
    fused = hdrfuse.fuse([frame] * len(frames), **options)
    full_scale = 1 if frame.dtype.kind == "f" else np.iinfo(frame.dtype).max
    assert largest_difference(fused, frame) <= full_scale / 255
