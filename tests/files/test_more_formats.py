"""AVIF, JPEG XL, BMP and PNM."""

import struct

import imagecodecs
import numpy as np
import pytest
from PIL import Image, ImageOps

from hdrfuse.files import FileError, fuse_files, read_picture, write_picture
from hdrfuse.files.formats import DISPLAYED
from hdrfuse.files.formats.boxes import box
from hdrfuse.files.provenance import fingerprint, recorded
from hdrfuse.files.reading import read_header

from .cards import bracket, error, exif_of, exiftool, needs_exiftool, save, scene, truncate

RGB = scene()
ENCODERS = {
    "avif": lambda samples, bits: imagecodecs.avif_encode(samples, 100, bitspersample=bits),
    "jxl": lambda samples, bits: imagecodecs.jpegxl_encode(
        samples, lossless=True, bitspersample=bits
    ),
}


def written(path, data):
    path.write_bytes(data)
    return path


@pytest.mark.parametrize("channels", [1, 2, 3, 4])
@pytest.mark.parametrize(
    ("suffix", "bits"),
    [("avif", 8), ("avif", 10), ("avif", 12), ("jxl", 8), ("jxl", 10), ("jxl", 16)],
)
def test_every_bit_is_read(tmp_path, suffix, bits, channels):
    dtype = np.uint8 if bits == 8 else np.uint16
    samples = np.random.default_rng(0).integers(0, 2**bits, (9, 13, channels)).astype(dtype)
    path = written(tmp_path / f"a.{suffix}", ENCODERS[suffix](samples.squeeze(), bits))
    pixels = read_picture(path).pixels
    assert pixels.dtype == dtype
    assert np.array_equal(np.rint(pixels / np.iinfo(dtype).max * (2**bits - 1)), samples)


@pytest.mark.parametrize("size", [(64, 64), (96, 64), (128, 72), (601, 17), (17, 8300)])
def test_lossy_jpeg_xl_of_any_size(tmp_path, size):
    pixels = scene(size=size)
    path = written(tmp_path / "a.jxl", imagecodecs.jpegxl_encode(pixels, distance=0.5, effort=3))
    header = read_header(path)
    assert (header.width, header.height, header.metadata.icc) == (*size, None)
    assert error(read_picture(path).pixels, pixels) < 2


def test_float_jpeg_xl_stays_float(tmp_path):
    levels = np.float32(RGB / 255)
    path = written(tmp_path / "a.jxl", imagecodecs.jpegxl_encode(levels, lossless=True))
    assert np.array_equal(read_picture(path).pixels, levels)


def test_jpeg_xl_made_from_a_jpeg_keeps_its_turn_tags_and_profile(tmp_path):
    profile = imagecodecs.cms_profile("adobergb")
    tags = {"exif": exif_of(time=2, orientation=6), "icc_profile": profile, "xmp": b"<a/>"}
    jpeg = save(tmp_path / "a.jpg", RGB, **tags)
    path = written(tmp_path / "a.jxl", imagecodecs.jpegxl_encode_jpeg(jpeg.read_bytes()))
    picture = read_picture(path)
    assert error(picture.pixels, read_picture(jpeg).pixels) < 1
    assert picture.shot.exposure_time == 2
    assert (picture.metadata.icc, picture.metadata.xmp) == (profile, b"<a/>")


def test_jpeg_xl_with_compressed_exif(tmp_path):
    data = imagecodecs.jpegxl_encode(RGB, usecontainer=True)
    exif = box(b"brob", b"Exif", imagecodecs.brotli_encode(struct.pack(">I", 6) + exif_of(time=2)))
    assert read_picture(written(tmp_path / "a.jxl", data + exif)).shot.exposure_time == 2


@pytest.mark.parametrize("orientation", range(1, 9))
def test_avif_is_read_upright(tmp_path, orientation):
    path = save(tmp_path / "a.avif", RGB, exif=exif_of(time=2, orientation=orientation), speed=10)
    picture = read_picture(path)
    assert error(picture.pixels, np.asarray(ImageOps.exif_transpose(Image.open(path)))) < 1
    assert picture.shot.exposure_time == 2


def test_avif_is_cropped_to_its_clean_aperture(tmp_path):
    aperture = struct.pack(">8i", 91, 1, 60, 1, -5, 2, 1, 1)
    data = save(tmp_path / "a.avif", RGB, icc_profile=aperture[4:], speed=10).read_bytes()
    data = data.replace(b"colrprof" + aperture[4:], b"clap" + aperture)
    data = data.replace(b"\1\2\x83\4", b"\1\2\x83\x84", 1)  # It must be marked as essential.
    whole = read_picture(tmp_path / "a.avif").pixels
    assert np.array_equal(read_picture(written(tmp_path / "b.avif", data)).pixels, whole[3:63, :91])


@pytest.mark.parametrize("channels", [1, 2, 3, 4])
def test_avif_is_written_with_twelve_bits(tmp_path, channels):
    pixels = np.random.default_rng(0).integers(0, 65536, (9, 13, channels), dtype=np.uint16)
    (warning,) = write_picture(tmp_path / "a.avif", pixels, compression="lossless")
    assert "reduced to the 12 bits" in warning
    assert np.array_equal(read_picture(tmp_path / "a.avif").pixels >> 4, pixels >> 4)


@pytest.mark.parametrize("suffix", ["bmp", "pnm"])
@pytest.mark.parametrize(("mode", "shown"), [("1", "L"), ("L", "L"), ("RGB", "RGB")])
def test_bmp_and_pnm_as_pillow_writes_them(tmp_path, suffix, mode, shown):
    image = Image.fromarray(RGB[:, :93]).convert(mode)
    image.save(tmp_path / f"a.{suffix}")
    expected = np.atleast_3d(image.convert(shown))
    assert np.array_equal(read_picture(tmp_path / f"a.{suffix}").pixels, expected)


def test_bmp_with_a_palette(tmp_path):
    image = Image.fromarray(RGB).convert("P")
    image.save(tmp_path / "a.bmp")
    assert np.array_equal(read_picture(tmp_path / "a.bmp").pixels, image.convert("RGB"))


def test_bmp_with_alpha_and_a_profile(tmp_path):
    profile = imagecodecs.cms_profile("adobergb")
    masks = (0xFF0000, 0xFF00, 0xFF, 0xFF000000)
    info = struct.pack("<3I2HI20x4I4s", 124, 1, 1, 1, 32, 3, *masks, b"DEBM")
    info += struct.pack("<52x2I4x", 128, len(profile))
    data = struct.pack("<2s8xI", b"BM", 138) + info + bytes([1, 2, 3, 4]) + profile
    picture = read_picture(written(tmp_path / "a.bmp", data))
    assert (picture.pixels.tolist(), picture.metadata.icc) == ([[[3, 2, 1, 4]]], profile)


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        (b"P1 3 1\n10 1", np.uint8([0, 255, 0])),
        (b"P2\n# 9 9\n3 1 # too\n15\n0 5 # 7\n15\n", np.uint8([0, 85, 255])),
        (b"P3 1 1 1023 0 341 1023", np.uint16([0, 21845, 65535])),
        (b"P5 3 1 255\n\n #", np.uint8([10, 32, 35])),
        (b"P6 1 1 65535\n\1\2\3\4\5\6", np.uint16([0x102, 0x304, 0x506])),
        (b"P6 1 1 4095\n\0\0\5\x55\x0f\xff", np.uint16([0, 21845, 65535])),
    ],
)
def test_pnm_kinds(tmp_path, data, expected):
    pixels = read_picture(written(tmp_path / "a.pnm", data)).pixels
    assert (pixels.dtype, pixels.ravel().tolist()) == (expected.dtype, expected.tolist())


def test_pnm_is_written_with_sixteen_bits(tmp_path):
    assert write_picture(tmp_path / "a.ppm", np.uint16([[[0x102, 0x304, 0x506]]])) == ()
    assert (tmp_path / "a.ppm").read_bytes() == b"P6\n1 1\n65535\n\1\2\3\4\5\6"


def test_pnm_warns_that_it_drops_the_cameras_tags(tmp_path):
    picture = read_picture(save(tmp_path / "a.jpg", RGB, exif=exif_of()))
    (warning,) = write_picture(tmp_path / "a.ppm", picture.pixels, metadata=picture.metadata)
    assert "EXIF and XMP are dropped" in warning


@pytest.mark.parametrize("container", [False, True])
@pytest.mark.parametrize("share", [0.01, 0.6, 0.97])
def test_truncated_jpeg_xl_is_refused_by_name(tmp_path, container, share):
    path = written(tmp_path / "cut.jxl", imagecodecs.jpegxl_encode(RGB, usecontainer=container))
    truncate(path, share)
    with pytest.raises(FileError, match=r"cut\.jxl: "):
        read_picture(path)


@needs_exiftool
def test_avif_with_alpha_keeps_its_tags(tmp_path):
    rgba = np.dstack([RGB, RGB[..., :1]])
    source = save(tmp_path / "a.png", rgba, exif=exif_of())
    write_picture(tmp_path / "a.avif", rgba, metadata=read_picture(source).metadata)
    assert exiftool(tmp_path / "a.avif")["IFD0:Make"] == "Acme"
    assert error(np.asarray(Image.open(tmp_path / "a.avif")), rgba) < 2


@pytest.mark.filterwarnings("ignore:.*PNM has none")
@pytest.mark.parametrize("suffix", DISPLAYED)
def test_a_result_records_its_own_frames_in_every_format(tmp_path, suffix):
    paths = bracket(tmp_path)
    first = fuse_files(paths, tmp_path / f"first.{suffix}")
    assert recorded(read_header(first)) == fingerprint(paths)
    second = fuse_files([paths[0], first], tmp_path / f"second.{suffix}", reference=1)
    assert recorded(read_header(second)) == fingerprint([first, paths[0]]) != fingerprint(paths)
    picture = read_picture(first)
    write_picture(tmp_path / f"copy.{suffix}", picture.pixels, metadata=picture.metadata)
    assert recorded(read_header(tmp_path / f"copy.{suffix}")) is None


@pytest.mark.parametrize("size", [10, 500_000])
def test_a_fingerprint_goes_by_content_alone(tmp_path, size):
    data = bytes(size)
    one, same, other = (written(tmp_path / name, data) for name in "abc")
    for place in (0, size // 3, size - 1):
        written(other, data[:place] + b"x" + data[place + 1 :])
        assert fingerprint([one, other]) == fingerprint([other, same]) != fingerprint([one, same])
