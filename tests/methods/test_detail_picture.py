"""How the detail method's pictures look, as far as that can be measured."""

import numpy as np
import pytest
from PIL import Image

import hdrfuse
from tests import photos
from tests.synthetic import bracket, expose, largest_difference, radiance

TIMES = (0.25, 1, 4)
WARM = np.array([1, 0.8, 0.55])


def fuse(frames, **options):
    return hdrfuse.fuse(frames, method="detail", **options).astype(float)


def shoot(scene, times=TIMES, dtype=np.uint8):
    return [expose(scene, time, dtype) for time in times]


def distance_from_centre(height, width):
    y, x = np.ogrid[:height, :width]
    return np.hypot(x - width / 2 - 2, y - height / 2)


def dark_noise(shape, seed):
    return np.random.default_rng(seed).integers(0, 7, shape, np.uint8)


@pytest.mark.parametrize("light", [1, 0.1], ids=["day", "night"])
@pytest.mark.parametrize("white", [False, True], ids=["black", "white"])
@pytest.mark.parametrize("balance", [-1, 0, 1])
def test_blank_frames_change_little(white, light, balance):
    frames = shoot(radiance(340, 512) * light)
    blanks = [dark_noise(frames[0].shape, seed) ^ np.uint8(255 * white) for seed in range(4)]
    assert np.abs(fuse(frames + blanks, balance=balance) - fuse(frames, balance=balance)).mean() < 1


@pytest.mark.parametrize("repeated", range(3))
@pytest.mark.parametrize("balance", [-1, 0, 1])
def test_repeated_frames_change_little(repeated, balance):
    frames = bracket(340, 512)
    more = frames + [frames[repeated]] * 2
    assert np.abs(fuse(more, balance=balance) - fuse(frames, balance=balance)).mean() < 3


def test_a_frame_that_is_blank_but_for_a_lamp_still_shows_the_lamp():
    lamp = distance_from_centre(340, 512) < 30
    stripes = np.arange(512) // 5 % 2
    scene = np.where(lamp, 200 + 200 * stripes, radiance(340, 512)[..., 1])
    fused = fuse(shoot(scene, (0.001, *TIMES)))
    inside = distance_from_centre(340, 512) < 16
    assert fused[inside & (stripes == 1)].mean() - fused[inside & (stripes == 0)].mean() > 15


def test_dark_noise_gives_no_coloured_speckle():
    speckle = 3 * np.random.default_rng(0).integers(0, 2, (96, 128, 3), np.uint8)
    fused = fuse([speckle, np.full_like(speckle, 20), np.full_like(speckle, 70)])
    assert np.ptp(fused, axis=2).max() <= 1


def test_noise_is_not_taken_for_detail():
    rng = np.random.default_rng(0)
    noisy, clean = (rng.normal(m, sd, (340, 512)).astype(np.uint8) for m, sd in ((25, 4), (120, 1)))
    assert fuse([noisy, clean]).std() < 1.3


def test_highlights_keep_their_texture_and_hue():
    scene = radiance(340, 512) * 0.2
    texture = np.random.default_rng(0).uniform(0.7, 1, (120, 160, 1))
    scene[100:220, 200:360] = 2.5 * texture * WARM
    frames = shoot(scene)
    fused, darkest = (picture[116:204, 216:344] for picture in (fuse(frames), frames[0] * 1.0))

    def hue(patch):
        red, green, blue = patch.mean((0, 1))
        return (green - blue) / (red - blue)

    assert fused.mean(2).std() > 0.8 * darkest.mean(2).std()
    assert hue(fused) == pytest.approx(hue(darkest), abs=0.03)
    assert (fused[..., 0] - fused[..., 2]).mean() > 0.5 * (darkest[..., 0] - darkest[..., 2]).mean()


@pytest.mark.parametrize("radius", [6, 30, 120])
def test_a_disc_that_is_white_in_every_frame_stays_white(radius):
    distance = distance_from_centre(340, 512)
    fused = fuse(shoot(np.where(distance[..., None] < radius, 99, radiance(340, 512) * 0.1)))
    assert np.ptp(fused[distance < radius], axis=1).max() == 0
    assert fused[distance < radius].mean() > 250
    assert fused[distance < radius].min() > fused[distance >= radius].mean(1).max()


@pytest.mark.parametrize("width", [400, 1200])
@pytest.mark.parametrize(("inside", "outside"), [(2.5, 0.02), (50, 0.1), (0.05, 0.6)])
def test_a_hard_edge_has_no_halo(inside, outside, width):
    beyond = distance_from_centre(width * 4 // 5, width) - width / 8
    fused = fuse(shoot(np.where(beyond < 0, inside, outside)))
    rings = [fused[(beyond > start) & (beyond < start + 3)].mean() for start in range(0, 24, 3)]
    assert np.ptp(rings) < 5


def test_a_smooth_sky_has_no_bands_or_blocks():
    sky = np.geomspace(0.01, 3, 2000) * np.ones((600, 1))
    row = fuse(shoot(sky, dtype=np.float32))[300] * 255
    assert np.diff(row).min() >= 0
    assert np.abs(np.diff(row, 2)).max() < 0.25


def test_a_glint_leaves_the_brightness_elsewhere_steady():
    scene = radiance(340, 512)
    glinting = scene.copy()
    glinting[250:262, 60:72] = 1000
    change = fuse(shoot(glinting)) - fuse(shoot(scene))
    assert np.abs(change[:, 200:]).mean() < 0.5


@pytest.mark.parametrize("balance", [-1, 0, 1])
def test_slowly_changing_light_does_not_flicker(balance):
    scene = radiance(170, 256)
    levels = [
        fuse(shoot(scene * light), balance=balance).mean() for light in np.geomspace(0.02, 8, 120)
    ]
    assert np.abs(np.diff(levels, 2)).max() < 0.5


@pytest.mark.parametrize("width", [1024, 1021])
@pytest.mark.parametrize("balance", [-1, 0, 1])
def test_a_panorama_has_no_seam(width, balance):
    angle = np.arange(width) * 2 * np.pi / width
    scene = 2 ** (4 * np.sin(angle) - 2 + np.linspace(-1, 1, 300)[:, None])
    fused = fuse(shoot(scene, dtype=np.float32), wrap="horizontal", balance=balance) * 255
    steps = np.diff(np.roll(fused, 20, axis=1)[:, :40])
    assert np.abs(steps[:, 19]).max() < 1.5 * np.abs(np.delete(steps, 19, axis=1)).max()


def test_turning_a_panorama_only_turns_the_result():
    frames = bracket(300, 1024)
    turned = fuse([np.roll(frame, 333, axis=1) for frame in frames], wrap="horizontal")
    assert np.abs(np.roll(turned, -333, axis=1) - fuse(frames, wrap="horizontal")).mean() < 2


@pytest.mark.parametrize("exact", [False, True])
def test_what_no_frame_covers_is_black_and_casts_no_glow(exact):
    frames = shoot(np.full((340, 512), 0.2))
    alpha = np.where(distance_from_centre(340, 512) < 150, 255, 0).astype(np.uint8)
    fused = fuse([np.dstack([frame, alpha]) for frame in frames], exact=exact)[..., 0]
    assert largest_difference(fused, np.where(alpha, fuse(frames), 0)) <= 1


def test_opposite_borders_do_not_bleed():
    scene = np.where(np.arange(512) < 256, 2.0, 0.02) * np.ones((340, 1))
    fused = fuse(shoot(scene))
    assert largest_difference(fused[:, [0, -1]], fused[:, [40, -41]]) <= 1


@photos.needs_photos
@pytest.mark.parametrize("scene", ["fullres/sony_a6000", "fullres/st_louis_arch"])
@pytest.mark.parametrize("balance", [0, 1])
def test_a_scene_looks_the_same_at_any_size(scene, balance):
    frames = photos.frames(scene)
    height, width = frames[0].shape[:2]

    def shrink(picture, pixels):
        scale = (pixels / (width * height)) ** 0.5
        size = (round(width * scale), round(height * scale))
        return np.asarray(Image.fromarray(picture).resize(size, Image.Resampling.BOX))

    large = hdrfuse.fuse(frames, method="detail", balance=balance)
    small = hdrfuse.fuse([shrink(frame, 1e6) for frame in frames], method="detail", balance=balance)
    assert np.abs(shrink(large, 6e4) - shrink(small, 6e4).astype(float)).mean() < 2.5
