import numpy as np
import pytest

import hdrfuse
from hdrfuse.metrics import mef_ssim
from tests import photos
from tests.synthetic import bracket, expose, paste, psnr, radiance, with_alpha

TIMES = (0.1, 0.4, 1.6)


@pytest.mark.parametrize("shape", [(300, 400), (1100, 1400)])
@pytest.mark.parametrize("reference", range(3))
def test_a_subject_appears_once_where_the_reference_has_it(method, reference, shape):
    places = [np.s_[190:250, left : left + 50] for left in (40, 170, 300)]
    scenes = [radiance(*shape) for _ in places]
    for scene, place in zip(scenes, places, strict=True):
        scene[place] = (0.5, 0.3, 0.1)
    moving = [expose(scene, time) for scene, time in zip(scenes, TIMES, strict=True)]
    still = hdrfuse.fuse([expose(scenes[reference], time) for time in TIMES], method=method)
    fused = hdrfuse.fuse(moving, method=method, deghost=True, reference=reference)
    assert min(psnr(fused[place], still[place]) for place in places) > 28
    assert min(psnr(hdrfuse.fuse(moving, method=method)[p], still[p]) for p in places) < 24


def test_a_still_scene_is_left_alone_even_where_the_reference_is_clipped(method):
    frames = bracket(300, 400, times=(0.1, 1, 4))
    assert (frames[1] == 255).mean() > 0.05
    assert np.array_equal(
        hdrfuse.fuse(frames, method=method, deghost=True), hdrfuse.fuse(frames, method=method)
    )


def test_where_the_reference_is_clipped_the_next_frame_stands_in():
    frames = bracket(300, 400, times=(0.03, 0.12, 2, 8))
    window = np.s_[95:145, 135:185]
    assert frames[2][window].min() > 230
    clean = hdrfuse.fuse(frames)
    frames[0][window] = (120, 10, 10)
    assert psnr(hdrfuse.fuse(frames, deghost=True, reference=2)[window], clean[window]) > 30


@pytest.mark.parametrize("reference", range(3))
def test_a_hole_in_the_reference_is_filled_by_the_others(method, reference):
    frames = [with_alpha(frame) for frame in bracket(300, 400, times=TIMES)]
    frames[reference][180:280, 100:200] = 0
    plain, deghosted = (
        hdrfuse.fuse(frames, method=method, deghost=on, reference=reference) for on in (False, True)
    )
    assert psnr(deghosted, plain) > 45


def test_wavering_near_white_in_the_reference_gives_no_false_colour():
    frames = [np.dstack([frame[..., 1]] * 3) for frame in bracket(300, 400, times=(0.1, 2, 8))]
    white = frames[1] == 255
    frames[1][white] -= np.random.default_rng(0).integers(0, 4, white.sum(), np.uint8)
    window = np.s_[95:145, 135:185]
    frames[0][window] = 0
    fused = hdrfuse.fuse(frames, method="detail", deghost=True, reference=1)
    assert fused[window].min() > 100
    assert np.ptp(fused[window], axis=-1).max() < 12


@photos.needs_photos
@pytest.mark.parametrize("scene", ["waterloo/tower", "waterloo/office", "stacks/villa"])
def test_an_object_pasted_into_a_real_bracket_is_removed(method, scene):
    frames = photos.frames(scene)
    region = np.s_[180:280, 150:270]
    patch = photos.frames("waterloo/house")[2][100:200, 200:320]
    reference = hdrfuse.reference_frame(frames)
    pasted = paste(frames, region, patch, reference)
    fused = hdrfuse.fuse(pasted, method=method, deghost=True, reference=reference)
    assert psnr(fused[region], hdrfuse.fuse(frames, method=method)[region]) >= 26


@photos.needs_photos
def test_deghosting_costs_little_on_tripod_scenes():
    """The score takes frames as they lie, so it counts undoing any real movement as a cost."""
    drifted = {"candle", "house", "lamp2"}
    water = {"chinese_garden", "lighthouse", "ostrow", "set", "venice"}
    costs = {}
    for scene in photos.scenes("waterloo"):
        frames = photos.frames(scene)
        plain, deghosted = (
            hdrfuse.fuse(frames, method="detail", deghost=on) for on in (False, True)
        )
        same = np.array_equal(plain, deghosted)
        cost = 0 if same else mef_ssim(frames, plain) - mef_ssim(frames, deghosted)
        costs[scene.removeprefix("waterloo/")] = cost
    assert np.median(list(costs.values())) < 0.001
    assert {name for name, cost in costs.items() if cost >= 0.003} <= drifted | water
