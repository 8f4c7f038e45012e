import gc
import itertools
import os
import weakref
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import pytest

from hdrfuse.files import fuse_batch, fuse_files
from hdrfuse.files.formats import jpeg

from ..cards import bracket, exif_of, save, scene, truncate, write_dng

PLAIN = {"method": "paper", "align": False}


@pytest.fixture
def card(tmp_path):
    folder = tmp_path / "card"
    bracket(folder, "a")
    bracket(folder, "b", (0, -1, 1, -2, 2), seed=1, second=30)
    save(folder / "single.jpg", scene(2), exif=exif_of(900))
    return folder


def groups(batch):
    return [[path.name for path in one.inputs] for one in batch.brackets]


def outcomes(batch):
    return {one.output.name: one.status for one in batch.brackets}


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize("options", [{}, {**PLAIN, "quality": 70}], ids=str)
def test_each_result_has_the_bytes_of_fusing_its_bracket_alone(card, tmp_path, options):
    batch = fuse_batch(card, tmp_path / "out", **options)
    assert outcomes(batch) == {"a0_fused3.jpg": "fused", "b0_fused5.jpg": "fused"}
    assert batch.skipped == {card / "single.jpg": "a single shot"}
    for name, one in zip("ab", batch.brackets, strict=True):
        alone = fuse_files(card.glob(f"{name}*"), tmp_path / f"{name}.jpg", **options)
        assert one.output.read_bytes() == alone.read_bytes()


def test_a_dry_run_writes_nothing(card, tmp_path):
    batch = fuse_batch(card, tmp_path / "out", dry_run=True, **PLAIN)
    assert set(outcomes(batch).values()) == {"planned"}
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("output", ["../out", "out", "."])
def test_a_second_run_resumes_and_does_not_fuse_results(card, output):
    first = fuse_batch(card, card / output, **PLAIN)
    first.brackets[1].output.unlink()
    steps = []
    second = fuse_batch(card, card / output, progress=lambda *step: steps.append(step), **PLAIN)
    assert outcomes(second) == {"a0_fused3.jpg": "kept", "b0_fused5.jpg": "fused"}
    assert steps == [(0, 1), (1, 1)]
    third = fuse_batch(card, card / output, overwrite=True, **PLAIN)
    assert outcomes(third) == outcomes(first)


def test_a_photograph_that_has_a_results_name_is_not_replaced(card):
    before = save(card / "a0_fused3.jpg", scene(5)).read_bytes()
    assert "a0_fused3_.jpg" in outcomes(fuse_batch(card, card, overwrite=True, **PLAIN))
    assert (card / "a0_fused3.jpg").read_bytes() == before


def test_a_bad_bracket_does_not_stop_the_rest(card, tmp_path):
    truncate(card / "a1.jpg")
    (card / "empty.jpg").touch()
    batch = fuse_batch(card, tmp_path / "out", **PLAIN)
    assert outcomes(batch) == {"a0_fused3.jpg": "failed", "b0_fused5.jpg": "fused"}
    assert "a1.jpg" in batch.brackets[0].error
    assert list(batch.unreadable) == [card / "empty.jpg"]
    assert not batch.ok
    assert list(contents(tmp_path / "out")) == ["b0_fused5.jpg"]


def test_a_bracket_that_runs_out_of_memory_is_tried_again_alone(card, tmp_path, monkeypatch):
    calls, decode = itertools.count(), jpeg.decode

    def fail_once(header, rough):
        if not rough and next(calls) == 0:
            raise MemoryError
        return decode(header, rough=rough)

    monkeypatch.setattr(jpeg, "decode", fail_once)
    assert set(outcomes(fuse_batch(card, tmp_path / "out", **PLAIN)).values()) == {"fused"}


def test_a_failed_bracket_frees_its_frames_at_once(card, tmp_path, monkeypatch):
    frames, decode = [], jpeg.decode

    def watch(header, rough):
        picture = decode(header, rough=rough)
        frames.append(weakref.ref(picture.pixels))
        return picture

    monkeypatch.setattr(jpeg, "decode", watch)
    truncate(card / "a2.jpg")
    truncate(card / "b0.jpg")
    gc.disable()
    try:
        assert not fuse_batch(card, tmp_path / "out", **PLAIN).ok
        assert {frame() is None for frame in frames} == {True}
    finally:
        gc.enable()


def test_a_bracket_that_lost_a_frame_gets_a_warning(card, tmp_path):
    truncate(card / "b4.jpg", 0.01)
    batch = fuse_batch(card, tmp_path / "out", **PLAIN)
    assert [len(one.warnings) for one in batch.brackets] == [0, 1]
    assert "b4.jpg" in batch.brackets[1].warnings[0]


def test_sidecars_and_hidden_files_are_passed_over(card, tmp_path):
    for name in ("a0.xmp", "a0.jpg.pp3", "._a0.jpg", "Thumbs.db", "clip.MOV", "clip.THM"):
        (card / name).write_text("not a picture")
    bracket(card / ".Trashes", "c")
    batch = fuse_batch(card, tmp_path / "out", dry_run=True, **PLAIN)
    assert (len(batch.brackets), len(batch.skipped), batch.ok) == (2, 1, True)


@pytest.mark.parametrize(
    ("prefer", "used", "result"), [("jpeg", ".JPG", ".jpg"), ("raw", ".dng", ".tif")]
)
def test_one_file_of_a_raw_and_jpeg_pair_is_used(tmp_path, prefer, used, result):
    pytest.importorskip("rawpy")
    for index, path in enumerate(bracket(tmp_path, suffix="JPG")):
        write_dng(path.with_suffix(".dng"), scene(stops=index - 1) / 255)
    batch = fuse_batch(tmp_path, tmp_path / "out", prefer=prefer, count=3, **PLAIN)
    assert groups(batch) == [[f"a{index}{used}" for index in range(3)]]
    assert outcomes(batch) == {f"a0_fused3{result}": "fused"}
    assert len(batch.skipped) == 3


def test_folders_are_mirrored(tmp_path):
    for name in ("100", "101"):
        bracket(tmp_path / "card" / name)
    batch = fuse_batch(tmp_path / "card", tmp_path / "out", **PLAIN)
    assert sorted(tmp_path.glob("out/*/*")) == [one.output for one in batch.brackets]
    assert [one.output.parent.name for one in batch.brackets] == ["100", "101"]


def test_two_cameras_at_once_and_names_out_of_order(tmp_path):
    for model, names in (("One", "z a m"), ("Two", "y b n")):
        for second, name in enumerate(names.split()):
            exif = exif_of(second, 0.001 * 4**second, model=model)
            save(tmp_path / f"{name}.jpg", scene(stops=second), exif=exif)
    batch = fuse_batch(tmp_path, tmp_path / "out", dry_run=True, **PLAIN)
    assert groups(batch) == [["y.jpg", "b.jpg", "n.jpg"], ["z.jpg", "a.jpg", "m.jpg"]]


def test_a_walk_with_automatic_exposure_has_no_brackets(tmp_path):
    for index, time in enumerate((0.01, 0.002, 0.04, 0.005)):
        save(tmp_path / f"{index}.jpg", scene(index), exif=exif_of(20 * index, time))
    batch = fuse_batch(tmp_path, tmp_path / "out", **PLAIN)
    assert (batch.brackets, len(batch.skipped)) == ([], 4)


def test_count_groups_files_without_exif_and_a_bad_one_keeps_its_place(tmp_path):
    for number in range(5, 12):
        save(tmp_path / f"{number}.png", scene(stops=number % 3))
    truncate(tmp_path / "6.png", 0)
    batch = fuse_batch(tmp_path, tmp_path / "out", count=3, **PLAIN)
    assert groups(batch) == [["5.png", "6.png", "7.png"], ["8.png", "9.png", "10.png"]]
    assert outcomes(batch) == {"5_fused3.png": "failed", "8_fused3.png": "fused"}
    assert list(batch.skipped) == [tmp_path / "11.png"]


@pytest.mark.parametrize(
    "options",
    [
        {"count": 1},
        {"jobs": 0},
        {"format": "gif"},
        {"prefer": "x"},
        {"contrast": 9},
        {"quality": 0},
    ],
    ids=str,
)
def test_a_wrong_option_stops_the_batch_at_once(card, tmp_path, options):
    with pytest.raises(ValueError, match=next(iter(options))):
        fuse_batch(card, tmp_path / "out", **PLAIN, **options)
    assert not (tmp_path / "out").exists()


def check_executor(card, tmp_path, executor):
    truncate(card / "a1.jpg")
    local = fuse_batch(card, tmp_path / "local", **PLAIN)
    remote = fuse_batch(card, tmp_path / "remote", executor=executor, **PLAIN)
    assert (
        outcomes(remote) == outcomes(local) == {"a0_fused3.jpg": "failed", "b0_fused5.jpg": "fused"}
    )
    assert contents(tmp_path / "remote") == contents(tmp_path / "local")
    remote.brackets[1].output.unlink()
    fuse_batch(card, tmp_path / "remote", executor=executor, **PLAIN)
    assert contents(tmp_path / "remote") == contents(tmp_path / "local")


def test_a_process_pool(card, tmp_path):
    with ProcessPoolExecutor(1, get_context("spawn")) as executor:
        check_executor(card, tmp_path, executor)


def test_relative_paths_with_a_worker_in_another_folder(card, tmp_path, monkeypatch):
    elsewhere = tmp_path / "elsewhere"
    elsewhere.mkdir()
    monkeypatch.chdir(tmp_path)
    with ProcessPoolExecutor(1, get_context("spawn"), os.chdir, (elsewhere,)) as executor:
        batch = fuse_batch("card", "out", executor=executor, **PLAIN)
    assert outcomes(batch) == {"a0_fused3.jpg": "fused", "b0_fused5.jpg": "fused"}
    assert contents(tmp_path / "out").keys() == outcomes(batch).keys()
    assert not contents(elsewhere)


def test_a_dask_cluster(card, tmp_path):
    distributed = pytest.importorskip("distributed", reason="Dask is absent")
    with (
        distributed.LocalCluster(
            n_workers=1,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        ) as cluster,
        distributed.Client(cluster) as client,
    ):
        check_executor(card, tmp_path, client.get_executor(pure=False))
