"""Large results reuse memory, but never while anything can still see it."""

import gc
import tracemalloc

import numpy as np
import pytest

import hdrfuse

SHAPE = (3000, 4000, 3)


def flat(level, shape=SHAPE):
    return hdrfuse.fuse([np.broadcast_to(np.full(shape[1:], level, np.uint8), shape)])


@pytest.mark.parametrize(
    "hold",
    [lambda a: a, lambda a: a[5:, ::2].T[0], memoryview, lambda a: np.asarray(a.data)[7]],
    ids=["the array", "a view of a view", "a buffer", "a view of a buffer"],
)
def test_a_result_that_is_still_held_is_left_alone(hold):
    held = hold(flat(10))
    gc.collect()
    assert all((flat(level) == level).all() for level in (20, 30))
    assert (np.asarray(held) == 10).all()


def test_a_result_is_a_plain_array_in_the_last_one_s_memory():
    address = flat(10).ctypes.data
    fused = flat(20)
    assert fused.ctypes.data == address
    assert (type(fused), fused.shape, fused.dtype) == (np.ndarray, SHAPE, np.uint8)
    assert fused.flags.c_contiguous
    assert fused.flags.writeable


def test_only_one_is_kept():
    tracemalloc.start()
    results = [flat(10, (3000 + rows, *SHAPE[1:])) for rows in range(1, 4)]
    size = results[-1].nbytes
    del results
    kept = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert kept < 1.1 * size
