"""Large results reuse memory, but never while anything can still see it."""

import gc
from pathlib import Path

import numpy as np
import pytest

import hdrfuse

SHAPE = (3000, 4000, 3)
STATM = Path("/proc/self/statm")


def flat(level, shape=SHAPE):
    return hdrfuse.fuse([np.broadcast_to(np.full(shape[1:], level, np.uint8), shape)])


@pytest.mark.parametrize("hold", [np.asarray, np.transpose, memoryview])
def test_a_result_that_is_still_held_is_left_alone(hold):
    held = hold(flat(10))
    gc.collect()
    assert all((flat(level) == level).all() for level in (20, 30))
    assert (np.asarray(held) == 10).all()


def test_a_result_is_a_plain_array_in_the_last_one_s_memory():
    address = flat(10).ctypes.data
    other = np.empty(SHAPE, np.uint8)  # which the system would put in the same place
    fused = flat(20)
    assert other.ctypes.data != address
    assert fused.ctypes.data == address
    assert (type(fused), fused.shape, fused.dtype) == (np.ndarray, SHAPE, np.uint8)
    assert fused.flags.c_contiguous
    assert fused.flags.writeable
    assert fused.flags.owndata
    fused.resize(5, refcheck=False)
    assert (fused == 20).all()


@pytest.mark.skipif(not STATM.exists(), reason="needs Linux's account of memory")
def test_only_one_is_kept():
    def resident_pages():
        return int(STATM.read_text().split()[1])

    flat(10)
    with_one = resident_pages()
    results = [flat(10) for _ in range(5)]
    four_more = resident_pages() - with_one
    del results
    assert resident_pages() - with_one < four_more / 8
