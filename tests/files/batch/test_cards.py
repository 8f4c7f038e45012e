"""What real cards hold, from the files to the brackets."""

from datetime import timedelta
from pathlib import Path

import numpy as np
import pytest
import tifffile
from PIL import Image

from hdrfuse.files import fuse_batch, write_picture
from hdrfuse.files.metadata.exif import CameraSettings
from tests import photos

from ..cards import NOON, bracket, exif_of, save, scene
from .simulation import AUTO, BRACKETING, exif_block, make_card

THREE = (0, -2, 2)


def shoot(folder, second, time, pixels, bias=None, mode=None, program=None):
    taken = NOON + timedelta(seconds=int(second))
    exif = exif_block(CameraSettings(time, 100, None, bias, None, taken, "One", mode, program))
    return save(folder / f"{len(list(folder.iterdir()))}.jpg", pixels, exif=exif)


def plan(folder, **options):
    return fuse_batch(folder, folder / "out", dry_run=True, **options)


def found(folder, **options):
    return [one.inputs for one in plan(folder, **options).brackets]


def assert_all_single(folder):
    batch = plan(folder)
    assert (batch.brackets, batch.doubtful) == ([], [])
    assert batch.skipped == dict.fromkeys(folder.iterdir(), "a single shot")


@pytest.mark.parametrize("mode", [None, AUTO])
@pytest.mark.parametrize("is_one_street", [False, True])
def test_a_walk_on_automatic_exposure_is_single_shots(tmp_path, mode, is_one_street):
    street = scene(size=(160, 64))
    for index, speed in enumerate((400, 640, 1000, 500, 800, 400, 1000, 640, 400, 500, 1000)):
        pixels = street[:, 6 * index :][:, :96] if is_one_street else scene(index)
        shoot(tmp_path, 8 * index, 1 / speed, pixels, 0, mode)
    assert_all_single(tmp_path)


@pytest.mark.parametrize(
    ("tags", "brightening"),
    [((), 0), ((), -0.1), ((0, AUTO, 3), 0), ((0, AUTO, 3), 1 / 3), ((0, None, 3), 1 / 3)],
)
def test_a_sunset_time_lapse_is_single_shots(tmp_path, tags, brightening):
    for index in range(20):
        pixels = scene(stops=brightening * (index - 10))
        shoot(tmp_path, 10 * index, 2 ** (index / 3) / 500, pixels, *tags)
    assert_all_single(tmp_path)


@pytest.mark.parametrize("is_one_view", [False, True])
def test_bursts_seconds_apart_that_are_metered_afresh(tmp_path, is_one_view):
    starts, meterings = (0, 2, 5, 7, 10, 12), (0, 1.4, -1, 0.4, 2.4, 1)
    bursts = [
        [
            shoot(tmp_path, start + at / 3, 2 ** (metered + bias - 8), scene(seed, bias), bias)
            for at, bias in enumerate((0, -0.7, 0.7))
        ]
        for seed, start, metered in zip(
            [0] * 6 if is_one_view else range(6), starts, meterings, strict=True
        )
    ]
    assert found(tmp_path) == bursts


@pytest.mark.parametrize("has_biases", [True, False])
@pytest.mark.parametrize(
    ("times", "biases"),
    [
        ((30, 8, 30, 2, 30), (0, -2, 2, -4, 4)),
        ([1 / speed for speed in (8000, 8000, 8000, 4000, 2000, 1000, 500)], range(-3, 4)),
        (
            [1 / speed for speed in (4000, 8000, 2000, 8000, 1000, 8000, 500)],
            (0, -1, 1, -2, 2, -3, 3),
        ),
    ],
)
def test_a_bracket_that_reaches_the_shutters_limit(tmp_path, times, biases, has_biases):
    now, frames = 0, []
    for time, bias in zip(times, biases, strict=True):
        pixels = scene(stops=np.log2(time / np.median(times)))
        frames.append(shoot(tmp_path, now, time, pixels, bias if has_biases else None))
        now += time + 0.3
    assert found(tmp_path) == [frames]


@pytest.mark.parametrize("pause", [0.3, 10])
def test_a_brackets_tags_on_different_scenes_make_no_double_exposure(tmp_path, pause):
    frames = [
        shoot(tmp_path, pause * at, 2 ** (bias - 8), scene(at, bias), bias, BRACKETING)
        for at, bias in enumerate(THREE)
    ]
    batch = plan(tmp_path)
    assert (batch.brackets, batch.doubtful) == ([], [frames])
    assert batch.skipped[frames[1]].startswith("unsure whether 0.jpg to 2.jpg")


def test_a_frame_that_is_a_pixel_smaller_fails_its_bracket_by_name(tmp_path):
    frames = [
        shoot(tmp_path, 0, 2 ** (bias - 8), scene(0, bias)[: 64 - (bias < 0)]) for bias in THREE
    ]
    (one,) = fuse_batch(tmp_path, tmp_path / "out").brackets
    assert (one.inputs, one.status) == (frames, "failed")
    assert one.error.startswith(f"{frames[1]}: is 96x63")


def test_a_frame_that_an_editor_has_turned_stays_in_its_bracket(tmp_path):
    frames = []
    for stop in THREE:
        pixels, turn = (np.rot90(scene(0, stop), -1), 1) if stop == 2 else (scene(0, stop), 6)
        exif = exif_of(len(frames), 2 ** (stop - 8), turn)
        frames.append(save(tmp_path / f"{len(frames)}.jpg", pixels, exif=exif))
    assert found(tmp_path) == [frames]


@pytest.mark.parametrize(
    ("suffix", "result"), [("png", "png"), ("bmp", "tif"), ("ppm", "ppm"), ("avif", "avif")]
)
def test_files_without_exif_are_grouped_by_their_pictures(tmp_path, suffix, result):
    shots = [(0, THREE), (1, [0]), (2, range(-2, 3)), (2, range(-2, 3)), (3, [0]), (3, [0])]
    sets, names = [], (tmp_path / f"{number}.{suffix}" for number in range(99))
    for seed, stops in shots:
        sets.append([next(names) for _ in stops])
        for path, stop in zip(sets[-1], stops, strict=True):
            (save if suffix == "bmp" else write_picture)(path, scene(seed, stop))
    batch = plan(tmp_path)
    assert [one.inputs for one in batch.brackets] == [paths for paths in sets if len(paths) > 1]
    assert batch.brackets[0].output.name == f"0_fused3.{result}"


def test_frames_that_all_have_the_tags_of_one_are_grouped_by_their_pictures(tmp_path):
    frames = [shoot(tmp_path, 0, 0.01, scene(0, stop), 0) for stop in THREE]
    assert found(tmp_path) == [frames]


def test_the_pages_of_a_tiff_are_a_bracket_if_they_show_one_scene(tmp_path):
    for name, seeds in (("stack", (0, 0, 0)), ("scans", (0, 1, 2))):
        for pixels in map(scene, seeds, THREE):
            tifffile.imwrite(tmp_path / f"{name}.tif", pixels, append=True, metadata=None)
    for status in ("fused", "kept"):
        batch = fuse_batch(tmp_path, tmp_path / "out", reference=2)
        assert [(one.output.name, one.status) for one in batch.brackets] == [
            ("stack_fused3.tif", status)
        ]
    assert batch.skipped == {tmp_path / "scans.tif": "its pages show different scenes"}


def with_a_wrong_clock(folder, seeds):
    return [
        [
            shoot(folder, 10 * at + index, 2 ** (stop - 8), scene(seed, stop))
            for at, stop in enumerate(THREE)
        ]
        for index, seed in enumerate(seeds)
    ]


def test_count_goes_by_name_where_the_clock_would_mix_scenes(tmp_path):
    sets = with_a_wrong_clock(tmp_path, (0, 1, 2))
    assert found(tmp_path, count=3) == sets


@pytest.mark.parametrize("count", [3, None])
def test_by_name_ignores_the_clock(tmp_path, count):
    sets = with_a_wrong_clock(tmp_path, (0, 0, 0))
    assert found(tmp_path, count=count, by_name=True) == sets != found(tmp_path, count=count)


def test_count_goes_by_the_clock_where_names_would_mix_scenes(tmp_path):
    frames = [
        shoot(tmp_path, 60 * seed + at, 2 ** (stop - 8), scene(seed, stop))
        for at, stop in enumerate(THREE)
        for seed in (0, 1)
    ]
    assert found(tmp_path, count=3) == [frames[::2], frames[1::2]]


def test_files_that_are_not_read_are_named(tmp_path):
    for name in ("a.insp", "b.psd", "c.xmp"):
        (tmp_path / name).touch()
    assert plan(tmp_path).skipped == {
        tmp_path / "a.insp": "ignored, as batch does not read .insp files",
        tmp_path / "b.psd": "ignored, as batch does not read .psd files",
    }


def test_linked_folders_are_searched_once(tmp_path):
    card = tmp_path / "card"
    own, _ = bracket(card / "own"), bracket(tmp_path / "elsewhere")
    links = {"a": "../elsewhere", "again": "../elsewhere", "b": "own", "own/up": "..", "top": ".."}
    for name, target in (links | {"lost": "nowhere"}).items():
        (card / name).symlink_to(Path(target), target_is_directory=True)
    batch = plan(card)
    assert [one.inputs[0] for one in batch.brackets] == [card / "a" / "a0.jpg", own[0]]
    assert set(batch.skipped) == {card / name for name in ("again", "b", "own/up", "top", "lost")}


@pytest.mark.parametrize("seed", range(6000, 6008))
def test_a_generated_card_as_files(tmp_path, seed):
    card = make_card(seed)
    card.write(tmp_path)
    assert [[path.name for path in paths] for paths in found(tmp_path)] == card.brackets


@photos.needs_photos
def test_real_scenes_of_one_size_and_without_exif_are_told_apart(tmp_path):
    def small(path):
        with Image.open(path) as image:
            return np.asarray(image.resize((96, 64)))

    sets = [
        [save(tmp_path / f"{number}-{path.stem}.png", small(path)) for path in photos.paths(name)]
        for number, name in enumerate(photos.scenes("waterloo"))
    ]
    assert list(map(set, found(tmp_path))) == list(map(set, sets))
