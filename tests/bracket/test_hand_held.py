"""Local alignment, gaps and the exposure model, on brackets whose right result is known."""

import cv2
import numpy as np
import pytest

import hdrfuse
from tests import moving, photos
from tests.moving import HAND_HELD
from tests.shake import landscape, motion, moved
from tests.synthetic import expose, largest_difference, paste, psnr

TIMES = (0.25, 1, 4)


def soft_landscape(height, width):
    return cv2.GaussianBlur(landscape(height, width), (0, 0), 1)


@pytest.mark.parametrize("shape", [(300, 400), (1000, 1300), (2000, 2400), (2701, 3803)])
def test_a_smooth_bend_is_undone(shape):
    scene = soft_landscape(*shape)
    frames = [expose(scene, time) for time in TIMES]
    bent, _ = moving.with_outer_frames_bent(frames)
    still = hdrfuse.fuse(frames, method="detail")
    assert psnr(hdrfuse.fuse(bent, **HAND_HELD), still) > 38
    assert psnr(hdrfuse.fuse(bent, method="detail", align=True), still) < 33


def test_a_bent_frame_is_fused_and_not_dropped():
    """Only the dark frame shows the highlights, so they can come from nowhere else."""
    scene = soft_landscape(300, 400) * 4
    frames = [expose(scene, time) for time in TIMES]
    clipped = frames[1].min(axis=2) == 255
    bent = [moving.bent(frames[0], 0), frames[1], frames[2]]
    fused = hdrfuse.fuse(bent, method="detail", deghost=True, reference=1)
    assert clipped.mean() > 0.1
    still, blended = (hdrfuse.fuse(bracket, method="detail") for bracket in (frames, bent))
    assert psnr(fused[clipped], still[clipped]) > max(
        30, psnr(blended[clipped], still[clipped]) + 8
    )


def test_wires_in_a_clipped_sky_stay_straight_beside_a_moving_subject():
    def frame(time, left):
        scene = soft_landscape(320, 480) * 0.5
        scene[:160] = 3.5
        scene[:160, 239:242] = scene[:160, 339:342] = 1.5
        scene[95:260, left : left + 90] = soft_landscape(400, 400)[200:365, 200:290] * 0.3
        return expose(scene, time)

    frames = [frame(0.25, 207), frame(1, 200), frame(4, 193)]
    fused = hdrfuse.fuse(frames, method="detail", deghost=True, reference=1)
    for across in fused[:76, 230:251, 1].T, fused[:150, 330:351, 1].T:
        depth = across.max(axis=0) - across.astype(float)
        middle = (depth**2 * np.arange(21)[:, None]).sum(axis=0) / (depth**2).sum(axis=0)
        assert np.ptp(middle) < 1


def test_a_clipped_highlight_moves_with_its_subject():
    subject = soft_landscape(400, 400)[200:360, 200:360] * 0.4
    subject[40:120, 40:120] = (2.5 + 1.3 * np.sin(np.arange(80) / 2))[:, None]

    def frame(time, left):
        scene = soft_landscape(400, 600) * 0.5
        scene[120:280, left : left + 160] = subject
        return expose(scene, time)

    still = hdrfuse.fuse([frame(time, 200) for time in TIMES], method="detail")
    frames = list(map(frame, TIMES, (205, 200, 195)))
    fused = hdrfuse.fuse(frames, method="detail", deghost=True, reference=1)
    highlight = np.s_[162:238, 248:284]
    assert frames[1][highlight].min() == 255
    assert psnr(fused[highlight], still[highlight]) > 32


def test_what_hides_a_clipped_sky_in_the_dark_frame_leaves_no_patch():
    scene = soft_landscape(300, 400) * 0.5
    scene[:150] = np.float32([2, 2.4, 3.2]) * np.linspace(0.9, 1.1, 400)[:, None]
    frames = [expose(scene, time) for time in TIMES]
    still, bird = hdrfuse.fuse(frames, method="detail"), np.s_[40:90, 150:220]
    frames[0][bird] = (30, 10, 10)
    fused = hdrfuse.fuse(frames, method="detail", deghost=True, reference=1)
    assert largest_difference(fused[30:100, 140:230], still[30:100, 140:230]) < 6


def test_a_subject_in_a_nearly_white_frame_is_found():
    scene, place = soft_landscape(300, 400), np.s_[100:200, 150:250]
    frames = [expose(scene, time) for time in (*TIMES, 2000)]
    still = hdrfuse.fuse(frames)
    frames[3][place] = (200, 30, 30)
    assert psnr(hdrfuse.fuse(frames, deghost=True, reference=1)[place], still[place]) > 35


def test_a_faint_ghost_in_the_shadows_is_found():
    scene, place = soft_landscape(300, 400) * 0.5, np.s_[100:200, 150:250]
    scene[50:250, 100:300] = 0.004
    noise = np.random.default_rng(0).normal(0, 0.7, (3, *scene.shape))
    frames = [
        np.uint8((expose(scene, t) + n).round().clip(0, 255))
        for t, n in zip(TIMES, noise, strict=True)
    ]
    still = hdrfuse.fuse(frames, method="detail")
    frames[2][place] += 14
    fused = hdrfuse.fuse(frames, method="detail", deghost=True, reference=1)
    assert np.mean(hdrfuse.fuse(frames, method="detail")[place] * 1.0 - still[place]) > 5
    assert abs(np.mean(fused[place] * 1.0 - still[place])) < 2


@pytest.mark.parametrize(
    "camera",
    [
        lambda scene, time: expose(scene * np.float32([1.15, 1, 0.85]) ** np.log2(time), time),
        lambda scene, time: np.minimum(expose(scene, time), 240),
        lambda scene, time: np.uint8(255 * (expose(scene, time) / 255) ** (time**0.15) + 0.5),
    ],
    ids=["white balance", "white at 240", "a curve for each frame"],
)
def test_frames_of_other_cameras_are_predicted(camera):
    frames = [camera(soft_landscape(300, 400), time) for time in TIMES]
    region = np.s_[100:180, 150:250]
    fused = hdrfuse.fuse(paste(frames, region, (200, 30, 30), 1), **HAND_HELD, reference=1)
    assert psnr(fused, hdrfuse.fuse(frames, method="detail")) > 42


@photos.needs_photos
def test_drifting_clouds_and_leaves_at_night_bring_no_noise_or_cast():
    frames = photos.frames("fullres/st_louis_arch")
    plain, fused = (hdrfuse.fuse(frames, **{**HAND_HELD, "deghost": on}) for on in (False, True))
    sky, tree = np.s_[100:300, 220:420], np.s_[1520:1700, 2380:2600]
    roughness = [np.diff(picture[sky].astype(int), axis=1).std() for picture in (plain, fused)]
    assert roughness[1] < 1.2 * roughness[0]
    assert fused[tree].mean(axis=(0, 1)) == pytest.approx(plain[tree].mean(axis=(0, 1)), abs=10)


def psnr_of_yellow(frames):
    options = {**HAND_HELD, "align": hdrfuse.align(frames)}
    plain, fused = (hdrfuse.fuse(frames, **{**options, "deghost": on}) for on in (False, True))
    red, green, blue = np.moveaxis(plain.astype(int), 2, 0)
    yellow = (np.minimum(red, green) > 180) & (green - blue > 50)
    assert yellow.sum() > 1000
    return psnr(fused[yellow], plain[yellow])


# A yellow parasol and a yellow sign, which are nearly white in the reference.
BLEACHED = ["stacks/empa_cafe", "stacks/fairchild_waffle_house"]


@photos.needs_photos
@pytest.mark.parametrize("scene", BLEACHED)
def test_a_colour_that_the_camera_bleaches_is_no_ghost(scene):
    """Each crop lays the cells and tiles otherwise on the highlights' edges."""
    frames = photos.frames(scene)
    for crop in range(10):
        assert psnr_of_yellow([frame[crop:, 2 * crop :] for frame in frames]) > 35, crop


@photos.needs_photos
@pytest.mark.parametrize("scene", BLEACHED)
@pytest.mark.parametrize("seed", range(3))
def test_a_bleached_colour_survives_when_every_frame_is_moved(scene, seed):
    frames = photos.frames(scene)
    height, width = frames[0].shape[:2]
    shifts = np.random.default_rng(seed).integers(0, 8, (len(frames), 2))
    moved = [f[y:, x:][: height - 8, : width - 8] for f, (y, x) in zip(frames, shifts, strict=True)]
    assert psnr_of_yellow(moved) > 32


LAYOUTS = {
    "16 bits": lambda frame: frame.astype(np.uint16) * 257,
    "floats": lambda frame: frame / np.float32(255),
    "columns": np.asfortranarray,
    "turned": lambda frame: np.rot90(np.rot90(frame, -1).copy()),
    "upside down": lambda frame: frame[::-1, ::-1].copy()[::-1, ::-1],
    "planes": lambda frame: np.moveaxis(np.moveaxis(frame, 2, 0).copy(), 0, 2),
}


def assert_layouts_agree(frames, **options):
    options = {"method": "detail", "align": hdrfuse.align(frames), "dtype": np.uint8, **options}
    expected = hdrfuse.fuse(frames, **options, threads=1)
    assert np.array_equal(hdrfuse.fuse(frames, **options, threads=3), expected)
    for name, convert in LAYOUTS.items():
        fused = hdrfuse.fuse(map(convert, frames), **options)
        assert cv2.absdiff(fused, expected).max() <= 3, name


@pytest.mark.parametrize("shape", [(301, 403), (2101, 2203)])
def test_layouts_and_depths_agree(shape):
    scene = landscape(*shape)
    frames = [
        expose(moved(scene, motion(shape, (i * 7.3, -i * 4.6), i / 2)), 4.0**i) for i in (-1, 0, 1)
    ]
    assert_layouts_agree(paste(frames, np.s_[90:150, 90:190], (200, 30, 30), 1), deghost=True)


@photos.needs_photos
@pytest.mark.parametrize("deghost", [False, True])
def test_layouts_and_depths_agree_on_a_photograph(deghost):
    assert_layouts_agree(photos.frames("handheld/crusader"), deghost=deghost)


@photos.needs_photos
@pytest.mark.filterwarnings("ignore:could not align")
def test_moving_people_against_the_truth():
    errors = [
        moving.squared_error(
            hdrfuse.fuse(patch[0], **HAND_HELD, reference=1), moving.still_result(*patch)
        )
        for patch in moving.truth_patches()
    ]
    assert len(errors) == 48
    assert moving.pooled_psnr(errors) >= 37


@photos.needs_photos
@pytest.mark.parametrize("scene", ["waterloo/tower", "stacks/living_room"])
def test_a_bent_photograph(scene):
    frames = photos.frames(scene)
    bent, reference = moving.with_outer_frames_bent(frames)
    fused = hdrfuse.fuse(bent, **HAND_HELD, reference=reference)
    assert psnr(fused, hdrfuse.fuse(frames, method="detail")) >= 38


@photos.needs_photos
@pytest.mark.parametrize("scene", ["waterloo/kluki", "waterloo/landscape", "stacks/living_room"])
def test_the_border_that_frames_do_not_reach(scene):
    assert psnr(*moving.border_strips(photos.frames(scene))) >= 43


def test_layouts_agree_at_the_coarsest_preview():
    scene = soft_landscape(2701, 3803)
    frames, _ = moving.with_outer_frames_bent([expose(scene, time) for time in TIMES])
    assert_layouts_agree(paste(frames, np.s_[900:1300, 800:1400], (200, 30, 30), 1), deghost=True)
