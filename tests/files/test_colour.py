"""A colour space survives, however it was marked and whatever is written."""

import io
import struct

import imagecodecs
import numpy as np
import pytest
import tifffile
from PIL import Image, ImageCms
from PIL.ExifTags import IFD
from PIL.ExifTags import Base as Tag
from PIL.PngImagePlugin import PngInfo

from hdrfuse.files import FusionWarning, fuse_files, read_picture
from hdrfuse.files.formats import DISPLAYED
from hdrfuse.files.formats.jxl_header import JxlHeader

from .cards import exiftool, needs_exiftool, save, write_any

pytestmark = pytest.mark.filterwarnings("ignore:.*(same exposure|converted to sRGB|PNM has none)")

PATCH = np.full((32, 32, 3), (180, 120, 90), np.uint8)
# The patch in sRGB, by each standard's curve and matrix.
ADOBE, P3, BT2020, LINEAR = (199, 121, 87), (190, 117, 83), (208, 109, 82), (219, 182, 160)
ADOBE_XY = (31270, 32900, 64000, 33000, 21000, 71000, 15000, 6000)


def camera_adobe(path):
    exif = Image.Exif()
    exif[IFD.Exif] = {Tag.ColorSpace: 0xFFFF, IFD.Interop: {1: "R03"}}
    return save(path.with_suffix(".jpg"), PATCH, exif=exif, quality=100)


def png(path, pixels=PATCH, **chunks):
    info = PngInfo()
    for kind, content in chunks.items():
        info.add(kind.encode(), content)
    return save(path.with_suffix(".png"), pixels, pnginfo=info)


def tiff_with_primaries(path):
    ratios = [part for value in ADOBE_XY for part in (value, 100_000)]
    tags = [(318, 5, 2, ratios[:4]), (319, 5, 6, ratios[4:])]
    tifffile.imwrite(path.with_suffix(".tif"), PATCH, extratags=tags)
    return path.with_suffix(".tif")


def heic(path):
    codes = {"color_primaries": 12, "transfer_characteristics": 13, "matrix_coefficients": 6}
    return write_any(path.with_suffix(".heic"), PATCH, quality=-1, full_range_flag=1, **codes)


def avif(path):
    data = bytes(imagecodecs.avif_encode(PATCH, 100)).replace(b"nclx\0\2\0\2", b"nclx\0\x09\0\x0d")
    path.with_suffix(".avif").write_bytes(data)
    return path.with_suffix(".avif")


def with_profile(suffix):
    profile = imagecodecs.cms_profile("adobergb")
    return lambda path: save(path.with_suffix(suffix), PATCH, icc_profile=profile, quality=100)


def chromaticities(path):
    return png(path, gAMA=struct.pack(">I", 45471), cHRM=struct.pack(">8I", *ADOBE_XY))


MARKS = {
    "EXIF R03": (camera_adobe, ADOBE),
    "cICP": (lambda path: png(path, cICP=bytes([12, 13, 0, 1])), P3),
    "gAMA": (lambda path: png(path, gAMA=struct.pack(">I", 100_000)), LINEAR),
    "cHRM": (chromaticities, ADOBE),
    "TIFF primaries": (tiff_with_primaries, ADOBE),
    "HEIC nclx": (heic, P3),
    "AVIF nclx": (avif, BT2020),
    **{f"{suffix} ICC": (with_profile(suffix), ADOBE) for suffix in (".jpg", ".avif", ".webp")},
}


def as_shown(path):
    """The middle pixel in sRGB, by Pillow's reading of the file."""
    with Image.open(path) as image:
        if profile := image.info.get("icc_profile"):
            srgb = ImageCms.createProfile("sRGB")
            image = ImageCms.profileToProfile(image, io.BytesIO(profile), srgb, outputMode="RGB")
        return image.convert("RGB").getpixel((16, 16))


@pytest.mark.parametrize("suffix", DISPLAYED)
@pytest.mark.parametrize("mark", MARKS)
def test_the_colours_look_the_same_in_every_format(tmp_path, mark, suffix):
    write, expected = MARKS[mark]
    output = fuse_files([write(tmp_path / "a")] * 2, tmp_path / f"out.{suffix}", align=False)
    assert as_shown(output) == pytest.approx(expected, abs=3)


@pytest.mark.parametrize("suffix", DISPLAYED)
def test_a_grey_pictures_gamma_survives(tmp_path, suffix):
    path = png(tmp_path / "a", PATCH[..., 1], gAMA=struct.pack(">I", 100_000))
    output = fuse_files([path] * 2, tmp_path / f"out.{suffix}", align=False)
    assert as_shown(output) == pytest.approx([LINEAR[1]] * 3, abs=2)


@pytest.mark.parametrize(
    "chunks",
    [{"gAMA": struct.pack(">I", 45455)}, {"cICP": bytes([1, 13, 0, 1])}, {"sRGB": b"\0"}],
    ids=str,
)
def test_srgb_needs_no_profile(tmp_path, chunks):
    assert read_picture(png(tmp_path / "a", **chunks)).metadata.icc is None


def test_an_unknown_space_gets_a_warning(tmp_path):
    (warning,) = read_picture(png(tmp_path / "a", cICP=bytes([99, 13, 0, 1]))).warnings
    assert "a.png: its colour space (codes 99, 13) is unknown" in warning


def test_a_profile_that_is_made_here_does_not_hold_the_time(tmp_path):
    profile = read_picture(camera_adobe(tmp_path / "a")).metadata.icc
    assert struct.unpack(">6H", profile[24:36]) == (2000, 1, 1, 0, 0, 0)


@needs_exiftool
@pytest.mark.parametrize("suffix", ["png", "avif"])
def test_hdr_stays_marked_as_hdr(tmp_path, suffix):
    path = png(tmp_path / "a", cICP=bytes([9, 16, 0, 1]))
    with pytest.warns(FusionWarning, match=r"is HDR \(PQ\)"):
        between = fuse_files([path] * 2, tmp_path / "between.tif", align=False)
    tags = exiftool(fuse_files([between] * 2, tmp_path / f"out.{suffix}", align=False))
    tags = {name.split(":")[-1]: value for name, value in tags.items()}
    assert (tags["ColorPrimaries"], tags["TransferCharacteristics"]) == (9, 16)


def test_jpeg_xl_gives_its_colour_space():
    size = [(1, 1), (0, 5), (1, 3)]
    plain = [(0, 1), (0, 1), (0, 1), (1, 2), (1, 1), (0, 2), (1, 1)]
    p3 = [(0, 1), (0, 1), (0, 2), (1, 2), (2, 2), (9, 4), (1, 1), (5_000_000, 24)]
    bits = "".join(f"{value:0{count}b}"[::-1] for value, count in size + plain + p3)
    header = JxlHeader(b"\xff\x0a" + int(bits[::-1], 2).to_bytes(16, "little"))
    assert (header.width, header.height, header.bits, header.curve) == (8, 8, 10, 2)
    assert header.gamut == (0.3127, 0.329, 0.68, 0.32, 0.265, 0.69, 0.15, 0.06)
