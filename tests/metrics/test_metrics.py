import csv
import tracemalloc

import numpy as np
import pytest
from numpy.lib.stride_tricks import sliding_window_view

from hdrfuse.metrics import colour_error, lost_share, mef_ssim, tmqi
from tests import photos


def known_values(metric):
    path = photos.DATA / "metrics" / metric / "expected.csv"
    return list(csv.DictReader(path.read_text().splitlines())) if path.exists() else []


def bracket(height=170, width=181):
    """A radiance map, three exposures of it, and their mean."""
    texture = np.random.default_rng(1).uniform(0.5, 1, (height, width, 3))
    radiance = texture * np.geomspace(0.01, 8, width)[:, None]
    frames = [((radiance * time).clip(0, 1) ** 0.45 * 255).astype(np.uint8) for time in (0.2, 1, 5)]
    return radiance, frames, np.mean(frames, axis=0).astype(np.uint8)


def mef_ssim_by_patches(frames, fused):
    """The definition, with every patch written out. It takes grey pictures."""
    taps = np.exp(-(np.arange(-5, 6) ** 2) / 4.5)
    window = np.outer(taps, taps).ravel() / taps.sum() ** 2
    pictures = np.array([*frames, fused], float)
    score = 1
    for exponent in np.array([0.0448, 0.2856, 0.3001]) / 0.6305:
        patches = sliding_window_view(pictures, (11, 11), (1, 2)).reshape(len(pictures), -1, 121)
        v = patches[:-1] - patches[:-1].mean(2, keepdims=True)
        lengths = np.linalg.norm(v, axis=2)
        consistency = np.minimum(np.linalg.norm(v.sum(0), axis=1) / lengths.sum(0), 1)
        c = lengths + 0.001
        w = (c / 11) ** np.minimum(np.tan(np.pi / 2 * consistency), 10) + np.finfo(float).eps
        ideal = ((w / c)[..., None] * v).sum(0)
        ideal *= (c.max(0) / np.linalg.norm(ideal, axis=1))[:, None]
        a, b = (x - (x @ window)[:, None] for x in (ideal, patches[-1]))
        similarity = (2 * (a * b) @ window + 7.65**2) / ((a * a + b * b) @ window + 7.65**2)
        score *= similarity.mean() ** exponent
        even = np.pad(pictures, [(0, 0), *((0, n % 2) for n in pictures.shape[1:])], "edge")
        pictures = sum(even[:, y::2, x::2] for y in (0, 1) for x in (0, 1)) / 4
    return score


@photos.needs_photos
@pytest.mark.parametrize("row", known_values("mef_ssim"), ids=lambda row: row["fused"])
def test_mef_ssim_matches_the_published_scores(row):
    fused = photos.read(photos.DATA / "metrics/mef_ssim" / row["fused"])
    score = mef_ssim(photos.frames(f"waterloo/{row['scene']}"), fused)
    assert score == pytest.approx(float(row["mef_ssim"]), abs=0.001)


@photos.needs_photos
@pytest.mark.parametrize("row", known_values("tmqi"), ids=lambda row: row["scene"])
def test_tmqi_matches_its_authors_program(row):
    folder = photos.DATA / "metrics/tmqi"
    radiance = np.load(folder / f"{row['scene']}_radiance.npy")
    score = tmqi(radiance, photos.read(folder / f"{row['scene']}_toned.png"))
    expected = [float(row[name]) for name in ("tmqi", "fidelity", "naturalness")]
    assert [score.quality, score.fidelity, score.naturalness] == pytest.approx(expected, abs=0.001)


@pytest.mark.parametrize("size", [(41, 41), (74, 75), (45, 301)])
def test_mef_ssim_in_tiles_equals_the_definition(size):
    _, frames, fused = bracket(*size)
    frames, fused = [frame[..., 0] for frame in frames], fused[..., 0]
    assert mef_ssim(frames, fused) == pytest.approx(mef_ssim_by_patches(frames, fused), abs=1e-8)


@pytest.mark.parametrize(
    "convert",
    [
        lambda picture: picture.astype(np.uint16) * 257,
        lambda picture: (picture.astype(np.uint16) * 257).astype(">u2"),
        lambda picture: picture / np.float32(255),
        lambda picture: np.dstack([picture, picture[..., 0]]),
    ],
    ids=["uint16", "big-endian", "float", "alpha"],
)
def test_scores_do_not_depend_on_the_format(convert):
    radiance, frames, fused = bracket()
    expected = mef_ssim(frames, fused)
    assert mef_ssim(map(convert, frames), fused) == pytest.approx(expected, abs=1e-5)
    assert mef_ssim(frames, convert(fused)) == pytest.approx(expected, abs=1e-5)
    for metric in (lost_share, colour_error):
        converted = metric(map(convert, frames), convert(fused // 2))
        assert converted == pytest.approx(metric(frames, fused // 2), abs=1e-3)
    assert tmqi(radiance * 1e3, convert(fused)) == pytest.approx(tmqi(radiance, fused), abs=1e-5)


@pytest.mark.parametrize("level", [0, 77, 255])
def test_flat_pictures_agree_fully(level):
    flat = np.full((170, 170), level, np.uint8)
    assert mef_ssim([flat, flat], flat) == pytest.approx(1)
    assert tmqi(flat, flat).fidelity == pytest.approx(1)


def test_lost_share_counts_only_what_some_frame_shows_well():
    def bands(*levels):
        return np.repeat(np.array(levels, np.uint8), 1000)[:, None]

    frames = [bands(10, 20, 30, 180, 230), bands(60, 90, 120, 255, 255)]
    assert lost_share(frames, bands(10, 47, 48, 225, 255)) == pytest.approx(2 / 3, abs=0.003)
    assert lost_share(frames, bands(10, 48, 48, 224, 255)) == pytest.approx(0, abs=0.003)
    assert lost_share([bands(10)], bands(10)) == 0


def test_colour_error_is_the_distance_from_the_frames_colour_at_that_lightness():
    def patch(*rgb):
        return np.full((40, 5, 3), rgb, np.uint8)

    # sRGB red is L* 53.24, a* 80.09, b* 67.20, and this grey has about its lightness.
    frames = [patch(90, 0, 0), patch(255, 0, 0), patch(255, 150, 150)]
    assert colour_error(frames, patch(127, 127, 127)) == pytest.approx(104.55, abs=0.2)
    assert colour_error(frames, patch(170, 0, 0)) < 3
    assert colour_error(frames, patch(250, 250, 250)) == 0


def test_an_inverted_picture_scores_zero():
    noise = np.random.default_rng(0).integers(0, 256, (170, 170), np.uint8)
    assert mef_ssim([noise], 255 - noise) == 0
    assert tmqi(noise, 255 - noise).fidelity == 0


def test_memory_does_not_grow_with_the_picture():
    def peak(side):
        _, frames, fused = bracket(side, side)
        tracemalloc.start()
        mef_ssim(frames, fused)
        used = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return used

    assert peak(900) < 1.1 * peak(300)


GOOD = np.zeros((170, 180, 3), np.uint8)


@pytest.mark.parametrize(
    ("metric", "first", "second", "error", "message"),
    [
        (mef_ssim, [], GOOD, ValueError, "frames is empty"),
        (mef_ssim, [GOOD, GOOD[1:]], GOOD, ValueError, "frame 1 is 180x169, but fused is 180x170"),
        (mef_ssim, [GOOD[:40]], GOOD[:40], ValueError, "needs 41 pixels"),
        (mef_ssim, [GOOD.astype(np.int64)], GOOD, TypeError, "frame 0 has dtype int64"),
        (mef_ssim, [GOOD], GOOD[None], ValueError, "fused has shape"),
        (mef_ssim, [GOOD], GOOD + np.nan, ValueError, "fused holds NaN"),
        (mef_ssim, [GOOD], GOOD + 200.0, ValueError, "fused has float samples up to 200"),
        (mef_ssim, [GOOD + 200.0], GOOD, ValueError, "frame 0 has float samples up to 200"),
        (lost_share, [], GOOD, ValueError, "frames is empty"),
        (colour_error, [GOOD[1:]], GOOD, ValueError, "frame 0 is 180x169"),
        (tmqi, GOOD + 200.0, GOOD + 200.0, ValueError, "image has float samples up to 200"),
        (tmqi, GOOD + np.inf, GOOD, ValueError, "radiance holds NaN or infinity"),
        (tmqi, GOOD[:160], GOOD[:160], ValueError, "needs 161 pixels"),
        (tmqi, GOOD, GOOD[1:], ValueError, "image is 180x169, but radiance is 180x170"),
    ],
)
def test_bad_arguments_are_named(metric, first, second, error, message):
    with pytest.raises(error, match=message):
        metric(first, second)
