"""Wrong arguments are refused by name."""

import itertools
import subprocess
import sys

import numpy as np
import pytest

import hdrfuse
from tests.synthetic import bracket, with_alpha

FRAMES = bracket(40, 50)
A, B, C = FRAMES


@pytest.mark.parametrize(
    ("frames", "kind", "message"),
    [
        ([], ValueError, "1 to 64 pictures"),
        ([A] * 65, ValueError, "1 to 64 pictures"),
        (itertools.repeat(A), ValueError, "1 to 64 pictures"),
        (None, TypeError, "frames must be a sequence"),
        ("a.jpg", TypeError, "frames must be a sequence"),
        (A, ValueError, "not a single picture"),
        ([A, None, C], TypeError, "frame 1 must be an array or an image, not NoneType"),
        ([A, B, "c.jpg"], TypeError, "frame 2 must be an array or an image, not str"),
        ([A, B, C[1:]], ValueError, r"frame 2 has shape \(39, 50, 3\)"),
        ([A, B[..., 0], C], ValueError, "frame 1 has shape"),
        ([A, B.astype(np.uint16), C], TypeError, "frame 1 is uint16, but frame 0 is uint8"),
        ([A.astype(np.int32)], TypeError, "frame 0 must be uint8, uint16 or float32"),
        ([A > 9], TypeError, "frame 0 must be uint8"),
        ([A[:0]], ValueError, "frame 0 must be H x W"),
        ([np.zeros((4, 4, 5), np.uint8)], ValueError, "frame 0 must be H x W"),
        ([[[1, 2], [3]]], ValueError, "frame 0 is not a picture"),
        ([f.astype(np.float32) for f in FRAMES], ValueError, "frame 0 .* scale them to 0..1"),
    ],
)
def test_wrong_frames(frames, kind, message):
    with pytest.raises(kind, match=message):
        hdrfuse.fuse(frames)


WRONG_VALUES = {
    "method": ["best", None, ["paper"]],
    "exact": ["no", np.ones(2)],
    "lam": [-1, np.nan, np.inf, 1e10, "1", 10**400],
    "radius": [-1, 1.5, 4097, 2**40],
    "eps": [0, -1, np.nan, np.inf, None],
    "downsample": [0, 65, 8.0],
    "wrap": ["vertical", True],
    "labels": [
        np.zeros((3, 3), int),
        np.full((40, 50), 3, np.uint8),
        np.full((40, 50), 256),
        A[..., 0] / 255,
    ],
    "align": ["yes"],
    "crop": ["yes"],
    "deghost": [None],
    "reference": [-1, 3, "1"],
    "brightness": [1.1, np.nan],
    "contrast": [-2],
    "saturation": [np.inf],
    "channel_order": ["gbr"],
    "dtype": [np.int8, np.float64, "nonsense"],
    "threads": [0, -1, 257, 1.0],
    "out": [
        [1],
        np.empty((40, 50), np.uint8),
        A.astype(int),
        np.broadcast_to(np.uint8(0), A.shape),
    ],
}


@pytest.mark.parametrize(
    ("name", "value"), [(name, value) for name, values in WRONG_VALUES.items() for value in values]
)
def test_wrong_options(name, value):
    with pytest.raises((ValueError, TypeError), match=name):
        hdrfuse.fuse(FRAMES, **{name: value})


def test_labels_are_for_the_paper_method():
    with pytest.raises(ValueError, match="labels are for the paper method"):
        hdrfuse.fuse(FRAMES, method="detail", labels=np.zeros((40, 50), int))


@pytest.mark.parametrize("view", [np.s_[...], np.s_[::-1], np.s_[:, ::-1], np.s_[..., ::-1]])
def test_out_must_not_overlap_a_frame(view):
    with pytest.raises(ValueError, match="out overlaps frame 1"):
        hdrfuse.fuse(FRAMES, out=B[view])


def test_out_must_not_overlap_a_frame_in_part_or_itself():
    tall = np.vstack([C, C])
    with pytest.raises(ValueError, match="out overlaps frame 2"):
        hdrfuse.fuse([A, B, tall[:40]], out=tall[39:79])
    for strides in [(0, 3, 1), (50, 3, 1), (150, 0, 1)]:
        with pytest.raises(ValueError, match=r"out .* its own pixels overlap"):
            hdrfuse.fuse(FRAMES, out=np.lib.stride_tricks.as_strided(tall, A.shape, strides))


@pytest.mark.parametrize("options", [{}, {"exact": True}, {"deghost": True}])
@pytest.mark.parametrize("value", [np.nan, np.inf, -np.inf])
@pytest.mark.parametrize(
    ("count", "index", "channel"), [(3, 0, 0), (3, 1, 2), (3, 2, 3), (7, 0, 1)]
)
def test_samples_that_are_not_finite(method, count, index, channel, value, options):
    times = 0.002 * 4.0 ** np.arange(count)
    frames = [with_alpha(frame) for frame in bracket(200, 90, times, np.float32)]
    frames[index][101, 89, channel] = value
    with pytest.raises(ValueError, match=f"frame {index} holds NaN or infinite"):
        hdrfuse.fuse(frames, method=method, **options)


def test_fuser_checks_its_options_at_once_and_its_size_later():
    with pytest.raises(ValueError, match="eps"):
        hdrfuse.Fuser((40, 50), eps=0)
    with pytest.raises(TypeError, match="shape"):
        hdrfuse.Fuser(40)
    with pytest.raises(ValueError, match=r"this Fuser is for \(40, 51\)"):
        hdrfuse.Fuser((40, 51)).fuse(FRAMES)


@pytest.mark.skipif(sys.platform != "linux", reason="the memory cap is Linux's")
def test_sizes_past_the_limits_or_the_memory_are_refused_under_a_memory_cap():
    script = """
import resource, numpy as np, hdrfuse
size = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize() + 700_000_000
resource.setrlimit(resource.RLIMIT_AS, (size, size))
for shape in [(50_000, 50_000), (1, 2**20 + 1), (16_000, 16_000), (99, 99)]:
    frames = [np.broadcast_to(np.uint8(level), shape) for level in (9, 99, 222)]
    try:
        print(hdrfuse.fuse(frames, exact=True).max())
    except (ValueError, MemoryError) as error:
        print(type(error).__name__, error)
"""
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    too_many, too_wide, too_much, fine = run.stdout.splitlines()
    assert too_many.startswith("ValueError frame 0 is 50000x50000; the limits are")
    assert too_wide.startswith("ValueError frame 0 is 1048577x1; the limits are")
    assert (too_much, fine) == ("MemoryError out of memory", "110")
