"""A result is kept only if it was made from the bracket's own frames."""

import shutil

import numpy as np
import pytest
from PIL import Image
from PIL.ExifTags import Base as Tag

from hdrfuse.files import fuse_batch, fuse_files, read_picture
from hdrfuse.files.formats import DISPLAYED

from ..cards import bracket, error, exif_of, save, scene


@pytest.fixture
def run(tmp_path):
    def run(**options):
        batch = fuse_batch(tmp_path / "card", tmp_path / "out", align=False, **options)
        return [(one.output.name, one.status) for one in batch.brackets]

    return run


def as_by_release_1_0(path, pixels, tags):
    """Signed, and with its reference frame's tags, but without a fingerprint."""
    exif = Image.Exif()
    exif.load(tags)
    exif[Tag.Software] = "hdrfuse"
    return save(path, pixels, exif=exif.tobytes())


@pytest.mark.parametrize("format", DISPLAYED)
def test_a_formatted_card_gets_a_new_name_and_both_are_kept(tmp_path, run, format):
    names = [f"a0_fused3{number}.{format}" for number in ("", "-2")]
    for status in ("fused", "kept"):
        for seed, name in enumerate(names):
            bracket(tmp_path / "card", seed=seed)
            assert run(format=format) == [(name, status)]
    for seed, name in enumerate(names):
        pixels = read_picture(tmp_path / "out" / name).pixels
        assert error(pixels, scene(seed)) < error(pixels, scene(1 - seed)) / 2


def test_overwrite_replaces_only_the_brackets_own_result(tmp_path, run):
    bracket(tmp_path / "card")
    run()
    before = (tmp_path / "out" / "a0_fused3.jpg").read_bytes()
    bracket(tmp_path / "card", second=60)  # The same view on another occasion.
    assert run(overwrite=True) == run(overwrite=True) == [("a0_fused3-2.jpg", "fused")]
    assert (tmp_path / "out" / "a0_fused3.jpg").read_bytes() == before
    (tmp_path / "out" / "a0_fused3.jpg").unlink()
    assert run() == [("a0_fused3-2.jpg", "kept")]


def test_a_copy_of_the_card_is_the_same_card(tmp_path, run):
    bracket(tmp_path / "card")
    run()
    copy = shutil.copytree(tmp_path / "card", tmp_path / "copy", copy_function=shutil.copyfile)
    assert [one.status for one in fuse_batch(copy, tmp_path / "out").brackets] == ["kept"]


@pytest.mark.parametrize(
    ("seed", "tags", "expected"),
    [
        (0, exif_of(), ("a0_fused3.jpg", "kept")),
        (0, b"", ("a0_fused3.jpg", "kept")),
        (0, exif_of(second=60), ("a0_fused3-2.jpg", "fused")),
        (1, exif_of(), ("a0_fused3-2.jpg", "fused")),
        (1, b"", ("a0_fused3-2.jpg", "fused")),
    ],
    ids=["same", "undated", "other date", "other scene", "undated other scene"],
)
def test_a_result_without_a_fingerprint_goes_by_date_and_view(tmp_path, run, seed, tags, expected):
    bracket(tmp_path / "card")
    as_by_release_1_0(tmp_path / "out" / "a0_fused3.jpg", scene(seed, 0.5), tags)
    assert run() == [expected]


def test_such_a_result_is_upright_where_its_frames_are_not(tmp_path, run):
    for index in range(3):
        exif = exif_of(index, 0.01 * 2**index, orientation=6)
        save(tmp_path / "card" / f"a{index}.jpg", scene(0, index), exif=exif)
    as_by_release_1_0(tmp_path / "out" / "a0_fused3.jpg", np.rot90(scene(), -1), exif_of(1))
    assert run() == [("a0_fused3.jpg", "kept")]


def test_a_file_that_is_no_picture_is_neither_kept_nor_replaced_unasked(tmp_path, run):
    bracket(tmp_path / "card")
    (tmp_path / "out").mkdir()
    (tmp_path / "out" / "a0_fused3.jpg").write_text("mine")
    assert run(dry_run=True) == [("a0_fused3-2.jpg", "planned")]
    assert run(overwrite=True) == [("a0_fused3.jpg", "fused")]


def test_what_moved_is_shown_once_unless_deghosting_is_turned_off(tmp_path, run):
    for index, stop in enumerate((-1, 0, 1)):
        pixels = scene(0, stop, (192, 128))
        pixels[40:80, 20 + 50 * index :][:, :30] = 90 * 2 ** (stop / 2.2)
        save(tmp_path / "card" / f"a{index}.png", pixels)
    results = []
    for options in ({}, {"deghost": False}):
        run(overwrite=True, **options)
        alone = tmp_path / f"{len(results)}.png"
        fuse_files(tmp_path.glob("card/*"), alone, align=False, deghost=not options)
        results.append((tmp_path / "out" / "a0_fused3.png").read_bytes())
        assert results[-1] == alone.read_bytes()
    assert results[0] != results[1]
