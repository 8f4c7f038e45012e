"""What `align` finds, and what it leaves alone."""

import itertools

import numpy as np
import pytest

import hdrfuse
from tests import photos
from tests.shake import (
    STILL,
    corner_error,
    landscape,
    motion,
    moved,
    pairs_two_stops_apart,
    random_motion,
    tripod_drift,
)
from tests.synthetic import expose, with_alpha

SHAPE = (300, 400)


def shaken(shape=SHAPE, times=(0.25, 1, 4), seed=0, turning=False):
    """Frames, and their true transforms from the middle one."""
    rng, scene = np.random.default_rng(seed), landscape(*shape, seed)
    truth = [random_motion(rng, shape, turning) for _ in times]
    truth[len(times) // 2] = STILL
    return [expose(moved(scene, t), time) for t, time in zip(truth, times, strict=True)], truth


def worst_error(alignment, truth, shape=SHAPE):
    pairs = zip(alignment.transforms, truth, strict=True)
    return max(corner_error(shape, found, true) for found, true in pairs)


def noisy(frame, deviation, seed=0):
    noise = np.random.default_rng(seed).normal(0, deviation, frame.shape)
    return np.rint(frame + noise).clip(0, 255).astype(np.uint8)


def nothing_moved(alignment):
    return (alignment.transforms == STILL).all()


@pytest.mark.parametrize("turning", [False, True])
@pytest.mark.parametrize("shape", [(48, 64), (131, 257), (90, 900), (600, 401), (1100, 1700)])
def test_finds_known_motions(shape, turning):
    frames, truth = shaken(shape, turning=turning)
    alignment = hdrfuse.align(frames)
    assert (alignment.reference, alignment.unmatched) == (1, ())
    assert worst_error(alignment, truth, shape) < 0.3


@pytest.mark.parametrize(
    "change", [{"shift": (0.5, -0.25)}, {"shift": (-36, 27)}, {"degrees": 6}, {"scale": 1.05}]
)
def test_finds_slight_and_large_motions(change):
    scene, true = landscape(*SHAPE), motion(SHAPE, **change)
    alignment = hdrfuse.align([expose(scene, 1), expose(moved(scene, true), 4)], reference=0)
    assert worst_error(alignment, [STILL, true]) < 0.2


@pytest.mark.parametrize("shape", [(41, 7000), (3000, 100), (200, 20000)])
def test_aligns_thin_strips(shape):
    scene, true = landscape(*shape), motion(shape, (3, -2))
    alignment = hdrfuse.align([expose(scene, 1), expose(moved(scene, true), 4)], reference=0)
    assert worst_error(alignment, [STILL, true], shape) < 0.3


def test_a_large_frame_is_matched_through_fine_stripes():
    """Its smaller levels leave rows out, so that the stripes show there as bands."""
    shape = (2200, 3000)
    scene, true = landscape(*shape), motion(shape, (70, -41), 1, turning=True)
    scene *= np.float32(1 + 0.3 * np.sin(np.arange(shape[0]) * 2.9))[:, None, None]
    alignment = hdrfuse.align([expose(scene, 1), expose(moved(scene, true), 4)], reference=0)
    assert worst_error(alignment, [STILL, true], shape) < 0.3


def test_finds_perspective_from_one_lit_part():
    shape = (600, 800)
    scene, true = landscape(*shape), motion(shape, (25, -15), 1, turning=True)
    scene[:, 330:] = scene[:200] = 0
    alignment = hdrfuse.align([expose(scene, 1), expose(moved(scene, true), 0.25)], reference=0)
    assert worst_error(alignment, [STILL, true], shape) < 1


def test_copes_with_noise_and_wide_gaps():
    frames, truth = shaken(times=(1 / 32, 1, 16))
    alignment = hdrfuse.align([noisy(frame, 6, seed) for seed, frame in enumerate(frames)])
    assert worst_error(alignment, truth) < 0.4


def test_chains_to_frames_that_share_nothing_with_the_reference():
    scene, rng = landscape(*SHAPE), np.random.default_rng(1)
    scene *= np.float32(2.0 ** np.linspace(-18, 18, SHAPE[1]))[:, None]
    truth = [STILL] + [motion(SHAPE, rng.uniform(-6, 6, 2)) for _ in range(6)]
    frames = [expose(moved(scene, true), 32.0 ** (i - 3)) for i, true in enumerate(truth)]
    assert hdrfuse.align(frames[::6], reference=0).unmatched == (1,)
    alignment = hdrfuse.align(frames, reference=0)
    assert alignment.unmatched == ()
    assert worst_error(alignment, truth) < 0.5


def test_aligns_the_most_frames():
    frames, truth = shaken((96, 128), times=np.geomspace(1 / 8, 8, 64))
    assert worst_error(hdrfuse.align(frames, reference=32), truth, (96, 128)) < 0.3


@pytest.mark.parametrize("step", [2, 15])
def test_follows_the_background_behind_a_subject(step):
    scenes, true = [landscape(*SHAPE), landscape(*SHAPE)], motion(SHAPE, (7, 4), 1)
    for scene, left in zip(scenes, (100, 100 + step), strict=True):
        scene[70:240, left : left + 200] = landscape(170, 200, seed=5)
    frames = [expose(scenes[0], 1), expose(moved(scenes[1], true), 4)]
    assert worst_error(hdrfuse.align(frames, reference=0), [STILL, true]) < 0.3


@pytest.mark.parametrize("step", [1, 3, 10])
def test_drifting_clouds_do_not_move_a_tripod(step):
    scene = landscape(*SHAPE)
    later = np.vstack([np.roll(scene[:180], step, axis=1), scene[180:]])
    alignment = hdrfuse.align([expose(scene, 1), expose(later, 4)])
    assert nothing_moved(alignment)
    assert alignment.unmatched == ()


def tiles(period, shift=0):
    y, x = np.mgrid[:480, :640] + shift
    return np.random.default_rng(0).uniform(0.02, 0.6, (period, period, 3))[y % period, x % period]


@pytest.mark.filterwarnings("ignore:could not align")
@pytest.mark.parametrize("period", [4, 13, 16, 32, 100])
def test_tripod_frames_of_repeating_tiles_are_not_resampled(period):
    frames = [noisy(expose(tiles(period), t), 1, i) for i, t in enumerate((1e-4, 1, 4))]
    assert nothing_moved(hdrfuse.align(frames))
    assert np.array_equal(hdrfuse.fuse(frames, align=True), hdrfuse.fuse(frames))


@pytest.mark.parametrize("period", [8, 13, 32])
def test_shifted_tiles_are_reported(period):
    alignment = hdrfuse.align([expose(tiles(period), 1), expose(tiles(period, 3), 4)], reference=0)
    assert alignment.unmatched == (1,)
    assert nothing_moved(alignment)


STRANGERS = {
    "black": np.zeros((*SHAPE, 3), np.uint8),
    "white": np.full((*SHAPE, 3), 255, np.uint8),
    "mid-grey": np.full((*SHAPE, 3), 117, np.uint8),
    "noise": noisy(np.full((*SHAPE, 3), 80), 30),
    "another scene": expose(landscape(*SHAPE, seed=9), 0.8),
}


@pytest.mark.parametrize("name", STRANGERS)
def test_a_stranger_is_reported_and_spoils_nothing(name):
    frames, truth = shaken()
    alignment = hdrfuse.align([*frames, STRANGERS[name]])
    assert alignment.unmatched == (3,)
    assert np.array_equal(alignment.transforms[3], STILL)
    from_reference = [true @ np.linalg.inv(truth[alignment.reference]) for true in truth]
    assert worst_error(alignment, [*from_reference, STILL]) < 0.3


def test_a_chosen_reference_is_kept_even_if_it_matches_nothing():
    alignment = hdrfuse.align([*shaken()[0], STRANGERS["mid-grey"]], reference=3)
    assert (alignment.reference, alignment.unmatched) == (3, (0, 1, 2))


@pytest.mark.parametrize("shape", [(1, 1), (1, 9), (23, 500), (24, 24), (25, 3000), (3000, 33)])
def test_tiny_tripod_frames_stay_in_place(shape):
    alignment = hdrfuse.align([expose(landscape(*shape), time) for time in (0.25, 1, 4)])
    assert nothing_moved(alignment)
    assert alignment.common_area == (0, 0, shape[1], shape[0])


def test_one_frame_is_its_own_reference():
    alignment = hdrfuse.align(shaken()[0][:1])
    assert (alignment.reference, alignment.unmatched) == (0, ())
    assert nothing_moved(alignment)


def test_order_and_threads_change_no_bit():
    frames, _ = shaken((500, 700))
    expected = hdrfuse.align(frames, threads=1).transforms
    for order, threads in zip(itertools.permutations(range(3)), (2, 8, 3, 1, 2, 8), strict=True):
        found = hdrfuse.align([frames[i] for i in order], threads=threads)
        assert np.array_equal(found.transforms, expected[list(order)])


@pytest.mark.parametrize(
    "convert",
    [
        lambda frame: frame[..., 1],
        lambda frame: frame.astype(np.uint16) * 257,
        lambda frame: ((frame / 255) ** 2.2 * 4095).astype(np.uint16),
        lambda frame: frame / np.float32(255),
        lambda frame: (frame[..., 1], frame[::2, ::2, 0], frame[::2, ::2, 2]),
        with_alpha,
        np.asfortranarray,
    ],
    ids=["grey", "16-bit", "12-bit linear", "float", "yuv", "alpha", "column-major"],
)
def test_every_format_aligns(convert):
    frames, truth = shaken()
    assert worst_error(hdrfuse.align(map(convert, frames), reference=1), truth) < 0.3


def test_transparent_pixels_are_no_evidence():
    frames, truth = shaken()
    alpha = np.full(SHAPE, 255)
    alpha[:, :240] = 0
    frames[2][:, :240] = frames[1][:, :240]
    layers = [with_alpha(frames[1]), with_alpha(frames[2], alpha), with_alpha(frames[0], alpha * 0)]
    alignment = hdrfuse.align(layers, reference=0)
    assert alignment.unmatched == (2,)
    assert worst_error(alignment, [STILL, truth[2], STILL]) < 0.3
    assert hdrfuse.align(layers, reference=2).unmatched == (0, 1)


@pytest.mark.parametrize("value", [np.nan, np.inf, -np.inf])
@pytest.mark.parametrize("row", range(100, 104))
def test_a_non_finite_sample_is_refused_or_passed_over(value, row):
    frames, truth = shaken()
    frames = [frame / np.float32(255) for frame in frames]
    frames[2][row, 50:350:20] = value
    with pytest.raises(ValueError, match="frame 2"):
        hdrfuse.fuse(frames, align=True)
    try:
        assert worst_error(hdrfuse.align(frames), truth) < 0.3
    except ValueError as error:
        assert "frame 2" in str(error)


@pytest.mark.parametrize(
    ("name", "value"), [("reference", 3), ("reference", -1), ("reference", -2), ("threads", -1)]
)
def test_wrong_arguments_are_named(name, value):
    with pytest.raises(ValueError, match=name):
        hdrfuse.align(shaken((48, 64))[0], **{name: value})


@photos.needs_photos
@pytest.mark.parametrize("scene", photos.scenes("sweeps"))
def test_real_frames_two_stops_apart(scene):
    frames, times = photos.sweep(scene)
    rng, shape = np.random.default_rng(0), frames[0].shape
    for dark, bright in pairs_two_stops_apart(frames, times):
        warp = random_motion(rng, shape)
        alignment = hdrfuse.align([frames[bright], moved(frames[dark], warp)], reference=0)
        error = worst_error(alignment, [STILL, warp], shape)
        if error >= 0.5:  # a few of the frames moved on their tripod
            drift = tripod_drift(frames[bright], frames[dark])
            error = worst_error(alignment, [STILL, warp @ drift], shape)
        assert error < 0.5


@photos.needs_photos
@pytest.mark.parametrize(
    "scene", ["sweeps/canon_s45", "waterloo/lamp", "waterloo/set", "stacks/empa_cafe"]
)
def test_real_tripod_frames_stay_in_place(scene):
    assert nothing_moved(hdrfuse.align(photos.frames(scene)))


@photos.needs_photos
@pytest.mark.parametrize("scene", photos.scenes("handheld", "moving"))
def test_real_hand_held_frames_all_match(scene):
    assert hdrfuse.align(photos.frames(scene)).unmatched == ()
