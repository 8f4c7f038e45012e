"""The paper method against its plain NumPy version, and the fast solve against the exact one."""

import numpy as np
import pytest

import hdrfuse
from tests import photos
from tests.reference import paper
from tests.synthetic import bracket, expose, largest_difference, psnr

WRAPS = ["none", "horizontal", "both"]
GROUPS = ["waterloo", "stacks", "sweeps", "fullres", "handheld", "moving", "moving_more"]


@pytest.mark.parametrize("wrap", WRAPS)
@pytest.mark.parametrize("shape", [(1, 1), (1, 9), (9, 1), (2, 3), (64, 64), (131, 257), (70, 523)])
def test_exact_agrees_with_numpy(shape, wrap):
    frames = bracket(*shape)
    labels = hdrfuse.cluster_maps(frames[1]).argmax(0) if shape == (1, 1) else None
    expected = paper.fuse(frames, wrap=wrap, labels=labels)
    assert largest_difference(hdrfuse.fuse(frames, exact=True, wrap=wrap), expected) <= 1


@pytest.mark.parametrize(
    "options",
    [
        {"lam": 0},
        {"lam": 3.5},
        {"lam": 1e9},
        {"radius": 0},
        {"radius": 6, "eps": 1e-3},
        {"downsample": 1},
        {"downsample": 3, "wrap": "both"},
        {"downsample": 16},
        {"downsample": 64},
        {"labels": np.arange(100 * 300).reshape(100, 300) // 7 % 3},
    ],
)
def test_options_agree_with_numpy(options):
    frames = bracket(100, 300)
    fused = hdrfuse.fuse(frames, exact=True, **options)
    assert largest_difference(fused, paper.fuse(frames, **options)) <= 1


@photos.needs_photos
@pytest.mark.parametrize("scene", ["waterloo/tower", "waterloo/venice", "stacks/villa"])
def test_exact_agrees_with_numpy_on_photographs(scene):
    frames = photos.frames(scene)
    assert largest_difference(hdrfuse.fuse(frames, exact=True), paper.fuse(frames)) <= 1


@pytest.mark.parametrize("wrap", WRAPS)
@pytest.mark.parametrize(
    "shape", [(5, 7), (64, 64), (40, 2000), (250, 251), (768, 1024), (1009, 1013)]
)
def test_default_is_close_to_exact(shape, wrap):
    frames = bracket(*shape)
    assert psnr(hdrfuse.fuse(frames, wrap=wrap), hdrfuse.fuse(frames, wrap=wrap, exact=True)) >= 48


@photos.needs_photos
@pytest.mark.parametrize("scene", photos.scenes(*GROUPS))
def test_default_is_close_to_exact_on_photographs(scene):
    frames = photos.frames(scene)
    for chosen in (frames, [frames[0], frames[len(frames) // 2], frames[-1]]):
        fast, exact = (hdrfuse.fuse(chosen, method="paper", exact=exact) for exact in (False, True))
        assert psnr(fast, exact) >= 48
    if len(frames) != 3:  # a bare call is then the detail method
        assert psnr(hdrfuse.fuse(frames), hdrfuse.fuse(frames, exact=True)) >= 48


@pytest.mark.parametrize("side", [256, 512])
def test_default_is_close_to_exact_where_weights_change_across_edges(method, side):
    """Each frame has blocks of its own, as if everything had moved."""
    blocks = np.random.default_rng(0).uniform(0, 1, (3, side // 20 + 1, side // 20 + 1))
    scenes = blocks.repeat(20, 1).repeat(20, 2)[:, :side, :side] ** 4
    frames = [expose(scene, time) for scene, time in zip(scenes, (0.25, 1, 4), strict=True)]
    fast, exact = (hdrfuse.fuse(frames, method=method, exact=exact) for exact in (False, True))
    assert psnr(fast, exact) >= 48


def test_more_frames_are_narrowed_to_three_by_exposure_selection():
    frames = bracket(times=2.0 ** np.arange(-8, 9, 2))
    normal = frames[hdrfuse.reference_frame(frames)]
    dark, _, bright = hdrfuse.cluster_maps(normal)
    under, over = (
        min(frames, key=lambda frame: abs((frame @ paper.TO_YCC[0])[cluster].mean() - 128))
        for cluster in (bright, dark)
    )
    assert np.array_equal(hdrfuse.fuse(frames, method="paper"), hdrfuse.fuse([under, normal, over]))


@pytest.mark.parametrize("extra", ["white", "black", "darkest", "brightest"])
def test_a_blank_or_repeated_frame_is_not_selected(extra):
    frames = bracket(times=(0.05, 0.2, 0.8) if extra in ("white", "brightest") else (1, 4, 16))
    white = np.full_like(frames[0], 254)
    extras = {"white": white, "black": white * 0, "darkest": frames[0], "brightest": frames[2]}
    assert np.array_equal(
        hdrfuse.fuse([*frames, extras[extra]], method="paper"), hdrfuse.fuse(frames)
    )


def test_one_frame_comes_back_and_two_meet_halfway():
    dark, _, bright = bracket()
    assert np.array_equal(hdrfuse.fuse([dark], method="paper"), dark)
    fused = hdrfuse.fuse([dark[..., 1], bright[..., 1]], method="paper")
    assert fused.mean() == pytest.approx(np.mean([dark[..., 1], bright[..., 1]]), abs=1)
