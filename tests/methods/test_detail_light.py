"""How the detail method lights subjects, rooms and skies, and what balance changes."""

import csv
from functools import partial

import numpy as np
import pytest

import hdrfuse
from hdrfuse.metrics import colour_error, lost_share, mef_ssim
from tests import photos
from tests.synthetic import bracket, expose, overlap_difference

WIDTHS = [600, 1500]

fuse = partial(hdrfuse.fuse, method="detail")


def shoot(scene, step=4):
    return [expose(scene, time) for time in (1 / step, 1, step)]


def places(width):
    """Each pixel's distance from the top and from the left, in picture widths."""
    return np.mgrid[: width * 2 // 3, :width] / width


def texture(width):
    blocks = np.random.default_rng(0).uniform(0.4, 1.6, (width // 6, width // 4))
    return np.kron(blocks, np.ones((4, 4)))


def room(width, wall, view, step=4):
    """A bracket of a flat wall with a window, and how far each pixel is outside the window."""
    y, x = places(width)
    outside = np.maximum(abs(x - 0.503) - 0.15, abs(y - 0.3) - 0.13) * width
    return shoot(np.where(outside < 0, view * texture(width), wall), step), outside


@pytest.mark.parametrize("width", WIDTHS)
@pytest.mark.parametrize(("subject", "ground"), [(0.03, 1.5), (0.05, 0.5), (2, 0.02), (1.5, 0.05)])
def test_a_subject_that_one_frame_shows_well_is_well_lit(subject, ground, width):
    y, x = places(width)
    distance = np.hypot(x - 0.41, y - 0.35) * 40
    fused = fuse(shoot(np.where(distance < 1, subject, ground) * texture(width) ** 0.2))
    assert 48 < fused[distance < 0.7].mean() < 224


@pytest.mark.parametrize("width", WIDTHS)
@pytest.mark.parametrize(("sky", "wall", "step"), [(0.6, 0.02, 4), (1.5, 0.03, 4), (1, 0.008, 8)])
def test_a_flat_sky_does_not_glow_beside_a_dark_wall(sky, wall, step, width):
    beyond = (places(width)[1] - 0.51) * width
    fused = fuse(shoot(np.where(beyond < 0, sky, wall * texture(width)), step))
    assert np.ptp(fused[beyond < -4]) <= 6


@pytest.mark.parametrize("width", WIDTHS)
@pytest.mark.parametrize(("wall", "view", "step"), [(0.05, 2, 4), (0.1, 20, 4), (0.015, 4, 8)])
def test_a_flat_wall_stays_flat_around_a_window(wall, view, step, width):
    frames, outside = room(width, wall, view, step)
    assert np.ptp(fuse(frames)[outside > 4]) <= 6


def test_a_dark_pattern_keeps_its_colour():
    y, x = places(600) * 600
    dots = (np.hypot(x % 24 - 12, y % 24 - 12) < 5) & (x > 330)
    ground = np.where(x < 300, 1.5, 0.1)[..., None]
    frames = shoot(np.where(dots[..., None], [0.003, 0.008, 0.035], ground))
    fused, middle = fuse(frames)[dots].mean(0), frames[1][dots].mean(0)
    assert fused.mean() > 0.8 * middle.mean()
    assert fused[2] - fused[0] > 0.7 * (middle[2] - middle[0])


def test_balance_brightens_a_room_and_brings_in_its_view():
    frames, outside = room(600, 0.02, 2.5)
    pictures = [fuse(frames, balance=balance) for balance in np.linspace(-1, 1, 5)]
    walls = [picture[outside > 4].mean() for picture in pictures]
    views = [picture[outside < -4].mean() for picture in pictures]
    assert np.diff(walls).min() > 2
    assert np.diff(views).max() < 0
    assert walls[-1] > 0.9 * frames[-1][outside > 4].mean()


def test_balance_has_no_jump_at_zero():
    frames = bracket(340, 512, dtype=np.float32)
    assert np.abs(fuse(frames, balance=1e-3) - fuse(frames, balance=-1e-3)).max() < 1 / 255


def test_overlapping_views_agree_at_full_balance():
    frames = bracket(340, 512)
    assert overlap_difference(partial(fuse, balance=1), frames) < 3
    assert overlap_difference(fuse, frames) > 6


@pytest.fixture(scope="module")
def published():
    rows = csv.DictReader((photos.DATA / "waterloo/published.csv").read_text().splitlines())
    stacks = [photos.frames(f"waterloo/{row['scene']}") for row in rows]
    assert len(stacks) == 21
    return stacks


def mean_score(metric, stacks, **options):
    return np.mean([metric(frames, fuse(frames, **options)) for frames in stacks])


@photos.needs_photos
def test_the_default_scores(published):
    assert mean_score(mef_ssim, published) >= 0.988
    assert mean_score(lost_share, published) <= 0.035
    assert mean_score(colour_error, published) <= 1.9


@photos.needs_photos
def test_the_scores_at_full_balance(published):
    assert mean_score(mef_ssim, published, balance=1) >= 0.978
    assert mean_score(lost_share, published, balance=1) < 0.01
    assert np.mean([overlap_difference(partial(fuse, balance=1), s) for s in published]) <= 3
