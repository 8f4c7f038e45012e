"""Progress, cancelling, the plans that are kept, and options that a method ignores."""

import signal
import time
import warnings

import numpy as np
import pytest

import hdrfuse
from hdrfuse.fusion import _cache
from tests.synthetic import bracket


class Stop(Exception):
    pass


def slowly(seen, stop_at=None):
    """Takes longer than the core waits between reports, so that it is told at every chance."""

    def report(done):
        seen.append(done)
        if len(seen) == stop_at:
            raise Stop
        time.sleep(0.021 * (len(seen) < 12))

    return report


@pytest.mark.parametrize("align", [False, True])
def test_progress_rises_to_one_and_changes_nothing(method, align):
    frames, seen = bracket(300, 400), []
    fused = hdrfuse.fuse(frames, method=method, align=align, progress=slowly(seen))
    assert seen == sorted(seen)
    assert (seen[0], seen[-1]) == (0, 1)
    assert np.array_equal(fused, hdrfuse.fuse(frames, method=method, align=align))


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("stop_at", [1, 5, 11])
def test_an_exception_cancels_and_leaves_the_plan_good(threads, stop_at):
    frames, seen = bracket(300, 400), []
    fuser = hdrfuse.Fuser((300, 400), method="detail", deghost=True, threads=threads)
    expected = fuser(frames)
    with pytest.raises(Stop):
        fuser(frames, progress=slowly(seen, stop_at))
    assert len(seen) == stop_at
    assert np.array_equal(fuser(frames), expected)


def test_alignment_can_be_cancelled():
    with pytest.raises(Stop):
        hdrfuse.align(bracket(300, 400), progress=slowly([], 2))


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs interval timers")
def test_ctrl_c_ends_a_long_call_before_the_picture_is_written():
    frame = np.broadcast_to(np.linspace(20, 200, 8000).astype(np.uint8), (6000, 8000))
    frames, out = [frame[:, ::-1], frame] * 12, np.zeros((6000, 8000), np.uint8)
    before = signal.signal(signal.SIGVTALRM, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            signal.setitimer(signal.ITIMER_VIRTUAL, 0.02)  # counts CPU time, whatever the load
            hdrfuse.fuse(frames, out=out)
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, before)
    assert not out.any()


def test_progress_must_be_a_function():
    with pytest.raises(TypeError, match="progress must be a function"):
        hdrfuse.fuse(bracket(8, 8), progress=True)


def test_plans_are_kept_by_their_real_size():
    frames = [np.full((3000, 4000), level, np.uint8) for level in (40, 110, 220)]
    for _ in range(4):
        hdrfuse.fuse(bracket(8, 8 + _))
    small = _cache.size
    hdrfuse.fuse(frames, downsample=2)
    assert _cache.size == small
    hdrfuse.fuse(frames)
    assert 4_000_000 < _cache.size < 80_000_000


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "detail", "radius": 2, "eps": 0.1}, "the detail method ignores radius, eps"),
        ({"method": "detail", "downsample": 4}, "ignores downsample"),
        ({"balance": 0.5}, "the paper method ignores balance"),
    ],
)
def test_an_ignored_option_warns_each_time(options, message):
    frames = bracket(40, 40)
    for _ in range(2):
        with pytest.warns(RuntimeWarning, match=message) as caught:
            hdrfuse.fuse(frames, **options)
        assert caught[0].filename == __file__


def test_options_that_are_used_do_not_warn():
    frames = bracket(40, 40)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        hdrfuse.fuse(frames, radius=2)
        hdrfuse.fuse(frames[:2], balance=0.5, radius=1)
    assert not caught
