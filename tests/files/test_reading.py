import sys

import imagecodecs
import numpy as np
import pytest
import tifffile
from PIL import Image, ImageOps
from PIL.PngImagePlugin import PngInfo

from hdrfuse.files import FileError, read_picture

from .cards import error, exif_of, save, scene, truncate, write_any, write_dng

RGB = scene()
DEEP = np.random.default_rng(0).integers(0, 65536, (40, 52, 4), dtype=np.uint16)


@pytest.mark.parametrize("suffix", ["jpg", "png", "tif", "webp"])
@pytest.mark.parametrize("orientation", range(1, 9))
def test_pictures_are_read_upright(tmp_path, suffix, orientation):
    path = save(tmp_path / f"a.{suffix}", RGB, exif=exif_of(orientation=orientation))
    expected = ImageOps.exif_transpose(Image.open(path if suffix != "tif" else path.open("rb")))
    assert np.array_equal(read_picture(path).pixels, expected)


@pytest.mark.parametrize("suffix", ["jpg", "png", "tif", "webp"])
def test_the_exposure_is_read(tmp_path, suffix):
    shot = read_picture(save(tmp_path / f"a.{suffix}", RGB, exif=exif_of(61, 1 / 250))).shot
    assert (shot.exposure_time, shot.iso, shot.aperture) == (1 / 250, 200, 8)
    assert f"{shot.taken}" == "2024-05-04 12:01:01"


@pytest.mark.filterwarnings("ignore:Corrupt EXIF")
def test_bad_exif_does_not_spoil_good_pixels(tmp_path):
    picture = read_picture(save(tmp_path / "a.png", RGB, exif=b"Exif\0\0II*\0\xff\xff\xff\x7f"))
    assert np.array_equal(picture.pixels, RGB)
    assert picture.shot.exposure_time is None


def test_png_exif_in_imagemagicks_text_form_is_found(tmp_path):
    exif, text = exif_of(time=2), PngInfo()
    text.add_text("Raw profile type exif", f"\nexif\n{len(exif):8}\n{exif.hex()}\n", zip=True)
    assert read_picture(save(tmp_path / "a.png", RGB, pnginfo=text)).shot.exposure_time == 2


def test_png_exif_after_the_pixels_is_found(tmp_path):
    data = save(tmp_path / "a.png", RGB, exif=exif_of(time=2)).read_bytes()
    start, stop = data.index(b"eXIf") - 4, data.index(b"IDAT") - 4
    (tmp_path / "b.png").write_bytes(data[:start] + data[stop:-12] + data[start:stop] + data[-12:])
    assert read_picture(tmp_path / "b.png").shot.exposure_time == 2


@pytest.mark.parametrize("name", ["ä ö 写真.JPEG", "really a png.jpg", "no suffix"])
def test_the_content_tells_the_format(tmp_path, name):
    assert np.array_equal(read_picture(save(tmp_path / name, RGB, format="PNG")).pixels, RGB)


@pytest.mark.parametrize("mode", ["L", "RGB", "CMYK"])
@pytest.mark.parametrize("progressive", [False, True])
def test_jpeg_kinds(tmp_path, mode, progressive):
    image = Image.fromarray(RGB).convert(mode)
    image.save(tmp_path / "a.jpg", quality=98, subsampling=0, progressive=progressive)
    expected = np.atleast_3d(image.convert("L" if mode == "L" else "RGB"))
    assert error(read_picture(tmp_path / "a.jpg").pixels, expected) < 1.5


def test_a_jpeg_with_stray_bytes_is_read_with_a_warning(tmp_path):
    path = save(tmp_path / "a.jpg", RGB)
    expected = read_picture(path).pixels
    path.write_bytes(path.read_bytes()[:-2] + bytes(40) + b"\xff\xd9")
    picture = read_picture(path)
    assert np.array_equal(picture.pixels, expected)
    assert "may be damaged" in picture.warnings[0]


@pytest.mark.parametrize("suffix", ["png", "tif"])
@pytest.mark.parametrize(
    ("mode", "shown"), [("1", "L"), ("P", "RGB"), ("LA", "LA"), ("RGBA", "RGBA")]
)
def test_palettes_bits_and_alpha(tmp_path, suffix, mode, shown):
    image = Image.fromarray(RGB).convert(mode)
    image.save(tmp_path / f"a.{suffix}")
    expected = np.atleast_3d(image.convert(shown))
    assert np.array_equal(read_picture(tmp_path / f"a.{suffix}").pixels, expected)


def test_png_keeps_16_bit_colour(tmp_path):
    (tmp_path / "a.png").write_bytes(imagecodecs.png_encode(DEEP))
    assert np.array_equal(read_picture(tmp_path / "a.png").pixels, DEEP)


@pytest.mark.parametrize("planar", [False, True])
@pytest.mark.parametrize(
    "layout",
    [{}, {"tile": (16, 16)}, {"byteorder": ">"}, {"bigtiff": True}, {"compression": "lzw"}],
    ids=str,
)
def test_tiff_layouts(tmp_path, planar, layout):
    tifffile.imwrite(
        tmp_path / "a.tif",
        DEEP.transpose(2, 0, 1) if planar else DEEP,
        photometric="rgb",
        planarconfig="separate" if planar else "contig",
        extrasamples=["unassalpha"],
        **layout,
    )
    pixels = read_picture(tmp_path / "a.tif").pixels
    assert pixels.dtype == np.uint16
    assert np.array_equal(pixels, DEEP)


@pytest.mark.parametrize(
    ("stored", "options", "expected"),
    [
        (np.float16([0.25]), {}, np.float32([0.25])),
        (np.float64([0.25]), {}, np.float32([0.25])),
        (np.uint32([2**30]), {}, np.float32([0.25])),
        (np.uint8([55]), {"photometric": "miniswhite"}, np.uint8([200])),
        (np.uint8([20, 51]), {"extrasamples": ["assocalpha"]}, np.uint8([100, 51])),
        (np.uint8([20, 51]), {"extrasamples": ["unspecified"]}, np.uint8([20])),
        (np.uint8([255, 0, 0, 55]), {"photometric": "separated"}, np.uint8([0, 200, 200])),
    ],
)
def test_tiff_samples_mean_what_the_tags_say(tmp_path, stored, options, expected):
    pixels = np.tile(stored, (8, 8, 1)).squeeze()
    tifffile.imwrite(tmp_path / "a.tif", pixels, **{"photometric": "minisblack", **options})
    pixel = read_picture(tmp_path / "a.tif").pixels[3, 3]
    assert pixel.dtype == expected.dtype
    assert np.array_equal(pixel, expected)


def test_jpeg_compressed_tiff(tmp_path):
    tifffile.imwrite(tmp_path / "a.tif", RGB, compression="jpeg")
    assert error(read_picture(tmp_path / "a.tif").pixels, RGB) < 3


@pytest.mark.parametrize(
    ("pixels", "options", "cause"),
    [
        (np.full((8, 8), np.nan, np.float32), {}, "NaN"),
        (np.zeros((8, 8), np.int16), {}, "unsigned"),
        (RGB, {"photometric": "cielab"}, "CIELAB"),
    ],
)
def test_tiffs_that_cannot_be_fused_are_refused(tmp_path, pixels, options, cause):
    tifffile.imwrite(tmp_path / "a.tif", pixels, **options)
    with pytest.raises(FileError, match=rf"a\.tif.*{cause}"):
        read_picture(tmp_path / "a.tif")


def test_floats_beyond_white_get_a_warning(tmp_path):
    tifffile.imwrite(tmp_path / "a.tif", np.full((8, 8), 7, np.float32))
    assert "clipped" in read_picture(tmp_path / "a.tif").warnings[0]


def test_ten_bit_heic_spans_16_bits(tmp_path):
    pillow_heif = pytest.importorskip("pillow_heif")
    white = np.full((64, 64, 3), 65535, np.uint16)
    pillow_heif.from_bytes("RGB;16", (64, 64), white.tobytes()).save(
        tmp_path / "a.heic", quality=-1
    )
    assert np.array_equal(read_picture(tmp_path / "a.heic").pixels, white)


@pytest.mark.parametrize("level", [0.02, 0.18, 0.8])
def test_raw_is_developed_to_srgb_without_brightening(tmp_path, level):
    pytest.importorskip("rawpy")
    pixels = read_picture(write_dng(tmp_path / "a.DNG", np.full((64, 96, 3), level))).pixels
    assert pixels.dtype == np.uint16
    assert pixels / 65535 == pytest.approx(1.055 * level ** (1 / 2.4) - 0.055, abs=0.003)


@pytest.mark.parametrize("orientation", range(2, 9))
def test_raw_is_read_upright(tmp_path, orientation):
    rawpy = pytest.importorskip("rawpy")
    path = write_dng(tmp_path / "a.dng", RGB / 255, orientation=orientation)
    with rawpy.imread(str(path)) as raw:
        expected = raw.postprocess(use_camera_wb=True, no_auto_bright=True, gamma=(2.4, 12.92))
    assert error(read_picture(path).pixels / 257, expected) < 3


@pytest.mark.parametrize(
    ("name", "head", "codec", "extra"),
    [("a.heic", b"\0\0\0\x18ftypheic", "pillow_heif", "heic"), ("a.NEF", b"MM\0*", "rawpy", "raw")],
)
def test_a_missing_extra_gives_the_install_command(tmp_path, monkeypatch, name, head, codec, extra):
    monkeypatch.setitem(sys.modules, codec, None)
    monkeypatch.delitem(sys.modules, f"hdrfuse.files.formats.{extra}", raising=False)
    (tmp_path / name).write_bytes(head)
    with pytest.raises(FileError, match=rf'{name}.*pip install "hdrfuse\[{extra}\]"'):
        read_picture(tmp_path / name)


@pytest.mark.parametrize(
    "suffix", ["jpg", "png", "tif", "webp", "avif", "bmp", "ppm", "heic", "dng"]
)
@pytest.mark.parametrize("share", [0, 0.005, 0.1, 0.6, 0.97])
def test_a_truncated_file_is_refused_by_name(tmp_path, suffix, share):
    path = write_any(tmp_path / f"cut.{suffix}", RGB, exif=exif_of())
    truncate(path, share)
    with pytest.raises(FileError, match=rf"cut\.{suffix}: "):
        read_picture(path)


def test_a_truncated_jpeg_is_refused_even_with_an_end_marker(tmp_path):
    path = save(tmp_path / "cut.jpg", RGB)
    path.write_bytes(path.read_bytes()[:-200] + b"\xff\xd9")
    with pytest.raises(FileError, match="truncated"):
        read_picture(path)


@pytest.mark.parametrize("name", ["missing.jpg", "text.jpg", "folder.jpg"])
def test_other_things_are_refused_by_name(tmp_path, name):
    (tmp_path / "text.jpg").write_text("not a picture")
    (tmp_path / "folder.jpg").mkdir()
    with pytest.raises(FileError, match=name):
        read_picture(tmp_path / name)


@pytest.mark.parametrize("progressive", [False, True])
@pytest.mark.parametrize("missing", [1, 2])
def test_a_jpeg_that_lacks_only_its_end_marker_is_read(tmp_path, progressive, missing):
    path = save(tmp_path / "a.jpg", RGB, progressive=progressive)
    expected = read_picture(path).pixels
    path.write_bytes(path.read_bytes()[:-missing])
    picture = read_picture(path)
    assert np.array_equal(picture.pixels, expected)
    assert len(picture.warnings) == progressive


def test_premultiplied_heic_is_as_bright_as_it_looks(tmp_path):
    stored = np.full((64, 64, 4), (100, 60, 30, 128), np.uint8)
    image = pytest.importorskip("pillow_heif").from_bytes("RGBa", (64, 64), stored.tobytes())
    image.save(tmp_path / "a.heic", quality=-1, chroma=444)
    pixel = read_picture(tmp_path / "a.heic").pixels[32, 32]
    assert pixel.tolist() == pytest.approx([199, 120, 60, 128], abs=2)


def test_the_exposure_mode_and_program_are_read(tmp_path):
    exif = Image.Exif()
    exif[0x8769] = {0xA402: 2, 0x8822: 3}
    shot = read_picture(save(tmp_path / "a.jpg", RGB, exif=exif)).shot
    assert (shot.exposure_mode, shot.program) == (2, 3)
