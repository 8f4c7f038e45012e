import errno
import os

import imagecodecs
import numpy as np
import pytest
import simplejpeg
import tifffile
from PIL import Image

from hdrfuse.files import FileError, fuse_files, read_picture, write_bytes, write_picture

from .cards import bracket, error, scene

RGB = scene()


def noise(dtype, channels):
    values = np.random.default_rng(0).random((9, 13, channels), np.float32)
    return values if dtype == np.float32 else (values * np.iinfo(dtype).max).astype(dtype)


@pytest.mark.parametrize("channels", [1, 2, 3, 4])
@pytest.mark.parametrize(
    ("name", "dtype", "compression"),
    [
        ("a.png", np.uint8, "best"),
        ("a.png", np.uint16, None),
        ("a.tif", np.uint8, "lzw"),
        ("a.TIFF", np.uint16, None),
        ("a.tif", np.uint16, "none"),
        ("a.tif", np.float32, None),
    ],
)
def test_lossless_formats_give_back_every_bit(tmp_path, name, dtype, compression, channels):
    pixels = noise(dtype, channels)
    assert write_picture(tmp_path / name, pixels, compression=compression) == ()
    assert np.array_equal(read_picture(tmp_path / name).pixels, pixels)


@pytest.mark.parametrize(
    ("suffix", "compression", "tolerance"),
    [
        ("jpg", None, 2),
        ("jpg", "444", 1.5),
        ("webp", None, 3),
        ("webp", "lossless", 0),
        ("png", None, 0),
        ("avif", None, 2),
        ("avif", "lossless", 0),
        ("ppm", None, 0),
        ("tif", "packbits", 0),
        ("tif", None, 0),
    ],
)
def test_another_reader_sees_the_same_picture(tmp_path, suffix, compression, tolerance):
    write_picture(tmp_path / f"a.{suffix}", RGB[:, ::-1], compression=compression)
    assert error(np.asarray(Image.open(tmp_path / f"a.{suffix}")), RGB[:, ::-1]) <= tolerance


@pytest.mark.parametrize("suffix", ["jpg", "webp", "avif"])
def test_quality_trades_size(tmp_path, suffix):
    low, high = tmp_path / f"low.{suffix}", tmp_path / f"high.{suffix}"
    write_picture(low, RGB, quality=20)
    write_picture(high, RGB, quality=100)
    assert 2 * low.stat().st_size < high.stat().st_size


def test_a_description_of_the_sources_shape_is_not_inherited(tmp_path):
    tifffile.imwrite(tmp_path / "a.tif", RGB)
    metadata = read_picture(tmp_path / "a.tif").metadata
    write_picture(tmp_path / "b.tif", np.rot90(RGB), metadata=metadata)
    assert np.array_equal(tifffile.imread(tmp_path / "b.tif"), np.rot90(RGB))


def test_depth_is_reduced_only_with_a_warning_or_on_request(tmp_path):
    (warning,) = write_picture(tmp_path / "a.jpg", RGB * np.uint16(257))
    assert "16-bit samples are reduced to the 8-bit" in warning
    assert write_picture(tmp_path / "a.png", RGB * np.uint16(257), depth=8) == ()
    assert np.array_equal(read_picture(tmp_path / "a.png").pixels, RGB)


def test_transparency_is_dropped_with_a_warning(tmp_path):
    assert "transparency" in write_picture(tmp_path / "a.jpg", noise(np.uint8, 4))[0]


@pytest.mark.parametrize(
    ("name", "options", "cause"),
    [
        ("a.gif", {}, "must end in"),
        ("a.heic", {}, "must end in"),
        ("a.jpg", {"depth": 16}, "depth must be 8 for JPEG"),
        ("a.png", {"compression": "lzw"}, "compression must be"),
        ("a.jpg", {"quality": 0}, "quality"),
        ("nowhere/a.jpg", {}, "does not exist"),
    ],
)
def test_what_a_format_cannot_do_is_refused(tmp_path, name, options, cause):
    with pytest.raises(ValueError, match=cause):
        write_picture(tmp_path / name, RGB, **options)
    assert not list(tmp_path.iterdir())


def test_a_file_is_replaced_only_on_request(tmp_path):
    write_bytes(tmp_path / "a", b"old")
    with pytest.raises(FileError, match="--overwrite"):
        write_bytes(tmp_path / "a", b"new")
    assert (tmp_path / "a").read_bytes() == b"old"
    write_bytes(tmp_path / "a", b"new", overwrite=True)
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"new"]


@pytest.mark.parametrize("link", [os.link, os.symlink])
def test_an_input_is_not_replaced_under_another_name(tmp_path, link):
    write_bytes(tmp_path / "a", b"old")
    link(tmp_path / "a", tmp_path / "b")
    with pytest.raises(FileError, match="one of the inputs"):
        write_bytes(tmp_path / "a", b"new", overwrite=True, inputs=[tmp_path / "b"])
    assert (tmp_path / "a").read_bytes() == b"old"


def test_a_file_that_appears_meanwhile_is_not_replaced(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "fsync", lambda _: (tmp_path / "a").write_bytes(b"theirs"))
    with pytest.raises(FileError, match="already exists"):
        write_bytes(tmp_path / "a", b"ours")
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"theirs"]


def raising(exception):
    def call(*_):
        raise exception

    return call


def test_a_card_without_links_can_be_written(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "link", raising(PermissionError()))
    write_bytes(tmp_path / "a", b"new")
    assert [(path.name, path.read_bytes()) for path in tmp_path.iterdir()] == [("a", b"new")]


@pytest.mark.parametrize(
    ("trouble", "seen"),
    [(OSError(errno.ENOSPC, "No space"), FileError), (KeyboardInterrupt(), KeyboardInterrupt)],
)
def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch, trouble, seen):
    write_bytes(tmp_path / "a.jpg", b"old")
    monkeypatch.setattr(os, "fsync", raising(trouble))
    with pytest.raises(seen):
        write_picture(tmp_path / "a.jpg", RGB, overwrite=True)
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"old"]


@pytest.mark.parametrize("size", [(1, 1), (17, 64), (33, 65), (50, 700), (65500, 70)], ids=str)
@pytest.mark.parametrize("sampling", ["420", "422", "444", "Gray"])
def test_a_jpeg_coded_in_strips_has_the_pixels_of_one_coded_whole(tmp_path, size, sampling):
    is_grey = sampling == "Gray"
    pixels = np.random.default_rng(0).integers(
        90, 130, (*size[::-1], 1 if is_grey else 3), np.uint8
    )
    write_picture(tmp_path / "a.jpg", pixels, compression=None if is_grey else sampling)
    space = "GRAY" if is_grey else "RGB"
    whole = simplejpeg.encode_jpeg(pixels, 95, space, sampling, fastdct=False)
    assert np.array_equal(
        read_picture(tmp_path / "a.jpg").pixels, simplejpeg.decode_jpeg(whole, space)
    )


@pytest.mark.parametrize("suffix", ["png", "tif"])
@pytest.mark.parametrize("channels", [1, 2, 3, 4])
@pytest.mark.parametrize("dtype", [np.uint8, np.uint16])
def test_strips_of_a_turned_view_lose_nothing(tmp_path, suffix, channels, dtype):
    pixels = np.random.default_rng(0).integers(np.iinfo(dtype).max, size=(601, 500, channels))
    pixels = np.rot90(pixels.astype(dtype))
    write_picture(tmp_path / f"a.{suffix}", pixels)
    decode = imagecodecs.png_decode if suffix == "png" else imagecodecs.tiff_decode
    assert np.array_equal(np.atleast_3d(decode((tmp_path / f"a.{suffix}").read_bytes())), pixels)


@pytest.mark.parametrize("suffix", ["jpg", "png", "tif", "hdr"])
def test_the_bytes_do_not_depend_on_the_threads(tmp_path, suffix):
    paths = bracket(tmp_path, size=(400, 500))
    one, many = (fuse_files(paths, tmp_path / f"{n}.{suffix}", threads=n) for n in (1, 5))
    assert one.read_bytes() == many.read_bytes()
