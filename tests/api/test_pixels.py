"""Pictures that fusion tools are known to get wrong, through both methods."""

import itertools

import numpy as np
import pytest

import hdrfuse
from tests.synthetic import bracket, expose, largest_difference, psnr, radiance

SHAPES = [(96, 128), (700, 900)]  # the paper method solves the first exactly, the second on cells


@pytest.mark.parametrize("shape", SHAPES)
def test_a_hard_edge_does_not_wrap_round(method, shape):
    edge = np.zeros((*shape, 3), np.uint8)
    edge[:, 61:] = 255
    fused = hdrfuse.fuse([edge // 2, edge, edge], method=method)
    assert fused[:, :61].max() < 60
    assert fused[:, 61:].min() > 120


@pytest.mark.parametrize("dtype", [np.uint8, np.uint16, np.float32])
@pytest.mark.parametrize("level", [0, 0.4, 1])
@pytest.mark.parametrize("shape", SHAPES)
def test_flat_frames_keep_their_level(method, shape, level, dtype):
    frame = expose(np.full((*shape, 3), level), 1, dtype)
    assert largest_difference(hdrfuse.fuse([frame] * 3, method=method), frame) < 1e-5


@pytest.mark.parametrize("shape", SHAPES)
def test_a_disc_clipped_in_every_frame_stays_neutral_and_brightest(method, shape):
    y, x = np.ogrid[: shape[0], : shape[1]]
    distance = np.hypot(y - shape[0] * 0.7, x - shape[1] * 0.25) / shape[0]
    frames = bracket(*shape, times=(0.05, 0.2, 0.8))
    for frame in frames:
        frame[distance < 0.08] = 255
    fused = hdrfuse.fuse(frames, method=method)
    assert np.ptp(fused[distance < 0.08], axis=-1).max() <= 1
    assert fused[distance < 0.07].mean() >= np.percentile(fused[distance > 0.1].mean(-1), 99.9)


@pytest.mark.parametrize("shape", SHAPES)
def test_opposite_borders_meet_only_when_wrapped(shape):
    def right_border(left_level, wrap):
        scene = np.full(shape, 0.02)
        scene[:, : shape[1] // 2] = left_level
        frames = [expose(scene, time) for time in (0.25, 1, 4)]
        return hdrfuse.fuse(frames, wrap=wrap)[:, -1].mean() - np.mean(frames, 0)[:, -1].mean()

    assert abs(right_border(0.8, "none")) < 1
    assert abs(right_border(0.8, "horizontal")) > 3


@pytest.mark.parametrize("width", [1024, 1027])
def test_a_panorama_has_no_seam(width):
    scene = radiance(300, width).mean(-1)
    scene = np.roll(np.hstack([scene, scene[:, ::-1]])[:, ::2], width // 3, axis=1)
    fused = hdrfuse.fuse([expose(scene, t) for t in (0.25, 1, 4)], wrap="horizontal").astype(float)
    steps = np.abs((fused - np.roll(fused, 1, axis=1)).mean(0))
    assert steps[0] <= max(steps[1:12].max(), steps[-12:].max()) + 0.3


@pytest.mark.parametrize("shape", [(1, 1), (1, 9), (9, 1), (131, 257), (1009, 1013), (3, 5000)])
def test_identical_frames_come_back_at_awkward_sizes(method, shape):
    frame = bracket(*shape)[1]
    assert largest_difference(hdrfuse.fuse([frame] * 3, method=method), frame) <= 1


@pytest.mark.parametrize("deghost", [False, True])
@pytest.mark.parametrize("shape", SHAPES)
def test_the_order_of_frames_does_not_matter(method, shape, deghost):
    dark, normal, bright = bracket(*shape)
    twin = np.ascontiguousarray(dark[::-1])  # exactly as bright, but another picture
    for frames in ([dark, normal, bright], [dark, twin, bright]):
        first, *others = (
            hdrfuse.fuse(order, method=method, deghost=deghost)
            for order in itertools.permutations(frames)
        )
        assert all(np.array_equal(first, other) for other in others)


@pytest.mark.parametrize("options", [{}, {"exact": True}, {"deghost": True, "wrap": "both"}])
def test_the_number_of_threads_does_not_matter(method, options):
    frames = bracket(777, 1031, dtype=np.float32)
    first, *others = (
        hdrfuse.fuse(frames, method=method, threads=threads, **options) for threads in (1, 2, 8) * 2
    )
    assert all(np.array_equal(first, other) for other in others)


def test_a_glint_does_not_change_the_brightness_elsewhere(method):
    frames = bracket(700, 900, times=(0.05, 0.2, 0.8))
    before = hdrfuse.fuse(frames, method=method)
    for frame in frames:
        frame[40:46, 40:46] = 255
    after = hdrfuse.fuse(frames, method=method)
    assert abs(after[200:].mean() - before[200:].mean()) < 0.3


@pytest.mark.parametrize("level", ["portable", "avx2"])
def test_lower_cpu_levels_give_the_same_picture(method, level, monkeypatch):
    frames = bracket(700, 900)
    best, best_level = hdrfuse.fuse(frames, method=method), hdrfuse.cpu_level()
    monkeypatch.setenv("HDRFUSE_CPU", level)
    if level == "portable" or best_level == "avx512":
        assert hdrfuse.cpu_level() == level
    assert psnr(hdrfuse.fuse(frames, method=method), best) > 55


def test_the_controls_for_taste(method):
    def fuse(**controls):
        return hdrfuse.fuse(bracket(), method=method, **controls).astype(float)

    measures = {
        "brightness": np.mean,
        "contrast": np.std,
        "saturation": lambda picture: np.ptp(picture, axis=-1).mean(),
    }
    for control, measure in measures.items():
        less, neutral, more = (measure(fuse(**{control: amount})) for amount in (-0.5, 0, 0.5))
        assert less * 1.03 < neutral < more / 1.03, control
    assert np.ptp(fuse(saturation=-1), axis=-1).max() == 0
