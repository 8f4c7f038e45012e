"""Pages, and the kinds of TIFF that are easily misread."""

import imagecodecs
import numpy as np
import pytest
import tifffile
from PIL import Image

import hdrfuse
from hdrfuse.cli import main
from hdrfuse.files import FileError, FusionWarning, fuse_files, read_picture
from hdrfuse.files.formats.tiff import strips

from .cards import error, scene

pytestmark = pytest.mark.filterwarnings("error")

FRAMES = [scene(stops=stop) for stop in (-2, 0, 2)]
RGB = FRAMES[1]


def pages(path, *pictures, **options):
    with tifffile.TiffWriter(path, **options) as tiff:
        for pixels, tags in pictures:
            tiff.write(pixels, metadata=None, **tags)
    return path


@pytest.mark.parametrize("first", [{"subfiletype": 1}, {"subfiletype": 1, "subifds": 1}], ids=str)
def test_a_thumbnail_that_comes_first_gives_only_its_tags(tmp_path, first):
    tags = [(271, "s", 0, "Acme"), (274, "H", 1, 6)]
    path = pages(tmp_path / "a.tif", (RGB[::4, ::4], {**first, "extratags": tags}), (RGB, {}))
    picture = read_picture(path)
    assert np.array_equal(picture.pixels, np.rot90(RGB, -1))
    assert (picture.shot.camera, picture.warnings) == ("Acme", ())


def test_a_thumbnail_that_is_not_marked_is_left_out_with_a_warning(tmp_path):
    picture = read_picture(pages(tmp_path / "a.tif", (RGB[::4, ::4], {}), (RGB, {})))
    assert np.array_equal(picture.pixels, RGB)
    assert "thumbnails" in picture.warnings[0]


def test_pages_are_frames(tmp_path):
    path = pages(tmp_path / "a.tif", *((frame, {}) for frame in FRAMES))
    output = fuse_files([path], tmp_path / "out.png", align=False, reference=2)
    expected = hdrfuse.fuse(FRAMES, method="detail", deghost=True, reference=2)
    assert np.array_equal(read_picture(output).pixels, expected)
    assert "only the first of its 3 pages" in read_picture(path).warnings[0]


def test_a_reference_by_name_counts_the_pages_before_it(tmp_path):
    paths = [pages(tmp_path / "a.tif", (FRAMES[0], {}), (RGB, {})), tmp_path / "b.tif"]
    pages(paths[1], (FRAMES[2], {"extratags": [(271, "s", 0, "Last")]}))
    output = tmp_path / "out.png"
    assert main(["fuse", *map(str, paths), "-o", str(output), "--reference", "b.tif"]) == 0
    assert read_picture(output).shot.camera == "Last"


def test_a_page_of_another_size_is_named(tmp_path):
    path = pages(tmp_path / "a.tif", (FRAMES[0], {}), (RGB, {}), (FRAMES[2][1:], {}))
    with pytest.raises(FileError, match=r"a\.tif, page 3: is 96x63"):
        fuse_files([path], tmp_path / "out.png")


def test_pages_that_were_cut_off_get_a_warning(tmp_path):
    path = pages(tmp_path / "a.tif", *((frame, {}) for frame in FRAMES))
    with tifffile.TiffFile(path) as tiff:
        end = tiff.pages[2].offset
    path.write_bytes(path.read_bytes()[:end])
    with pytest.warns(FusionWarning, match="may be truncated"):
        fuse_files([path], tmp_path / "out.png")


@pytest.mark.parametrize("compression", ["group3", "group4", "tiff_ccitt"])
def test_fax_pages(tmp_path, compression):
    images = [Image.fromarray(RGB[..., 1] > level) for level in (100, 130)]
    images[0].save(tmp_path / "a.tif", compression=compression, append_images=images[1:])
    expected = hdrfuse.fuse([image.convert("L") for image in images], method="detail")
    output = fuse_files([tmp_path / "a.tif"], tmp_path / "out.png", align=False, deghost=False)
    assert np.array_equal(read_picture(output).pixels[..., 0], expected)


@pytest.mark.parametrize(("orientation", "turns"), [(1, 0), (3, 2), (6, -1), (8, 1)])
@pytest.mark.parametrize(
    "options",
    [{}, {"compression": "lzw"}, {"planarconfig": "separate"}, {"tile": (32, 32)}],
    ids=str,
)
def test_ycbcr(tmp_path, options, orientation, turns):
    samples = np.asarray(Image.fromarray(RGB).convert("YCbCr"))
    samples = samples.transpose(2, 0, 1) if "planarconfig" in options else samples
    tags = {"photometric": "ycbcr", "extratags": [(274, "H", 1, orientation)], **options}
    path = pages(tmp_path / "a.tif", (samples, tags), byteorder=">", bigtiff=turns == 1)
    assert error(read_picture(path).pixels, np.rot90(RGB, turns)) < 1.5


@pytest.mark.parametrize("mode", ["L", "RGB", "RGBA", "CMYK", "YCbCr"])
def test_jpeg_in_tiff_as_libtiff_writes_it(tmp_path, mode):
    image = Image.fromarray(RGB).convert(mode)
    image.save(tmp_path / "a.tif", compression="jpeg", quality=98)
    expected = np.atleast_3d(image.convert(mode if mode in ("L", "RGBA") else "RGB"))
    assert error(read_picture(tmp_path / "a.tif").pixels, expected) < 2


def test_jpeg_in_separate_planes(tmp_path):
    strips = (imagecodecs.jpeg8_encode(RGB[..., plane].copy(), 98) for plane in range(3))
    layout = {"shape": (3, 64, 96), "dtype": "u1", "planarconfig": "separate", "rowsperstrip": 64}
    path = pages(tmp_path / "a.tif", (strips, {"photometric": "rgb", "compression": 7, **layout}))
    assert error(read_picture(path).pixels, RGB) < 1


def test_a_palette_keeps_its_alpha(tmp_path):
    image = Image.fromarray(RGB).convert("P").convert("PA")
    image.putalpha(77)
    image.save(tmp_path / "a.tif")
    assert np.array_equal(read_picture(tmp_path / "a.tif").pixels, image.convert("RGBA"))


def test_a_palette_of_8_bit_levels(tmp_path):
    colormap = np.uint16([range(256), range(255, -1, -1), [7] * 256])
    path = pages(tmp_path / "a.tif", (np.full((8, 8), 5, np.uint8), {"colormap": colormap}))
    assert np.array_equal(read_picture(path).pixels, np.full((8, 8, 3), (5, 250, 7)))


def test_alpha_need_not_be_the_first_extra_channel(tmp_path):
    tags = {"photometric": "minisblack", "extrasamples": ["unspecified", "unassalpha"]}
    assert np.array_equal(
        read_picture(pages(tmp_path / "a.tif", (RGB, tags))).pixels, RGB[..., ::2]
    )


@pytest.mark.parametrize(
    ("pixels", "tags", "cause"),
    [
        (RGB * np.uint16(257), {"photometric": "ycbcr"}, "more than 8 bits"),
        (RGB[..., [0] * 4], {"photometric": "separated", "extratags": [(332, 3, 1, 2)]}, "CMYK"),
    ],
)
def test_what_cannot_be_read_rightly_is_refused(tmp_path, pixels, tags, cause):
    with pytest.raises(FileError, match=rf"a\.tif.*{cause}.*save it as RGB"):
        read_picture(pages(tmp_path / "a.tif", (pixels, tags)))


@pytest.mark.parametrize("compression", ["lzw", "zlib"])
@pytest.mark.parametrize(("byteorder", "predictor"), [("<", False), (">", True)])
@pytest.mark.parametrize(("channels", "rows"), [(1, 1), (2, 700), (3, 11), (4, 233)])
def test_strips_are_read_in_bands(
    tmp_path, monkeypatch, compression, byteorder, predictor, channels, rows
):
    monkeypatch.setattr(strips, "_BAND_BYTES", 20_000)
    pixels = np.random.default_rng(0).integers(2**16, size=(700, 31, channels)).astype(np.uint16)
    tifffile.imwrite(
        tmp_path / "a.tif",
        pixels.squeeze(),
        photometric="rgb" if channels > 2 else "minisblack",
        planarconfig="contig" if channels > 1 else None,
        extrasamples=None if channels % 2 else ["unassalpha"],
        byteorder=byteorder,
        compression=compression,
        predictor=predictor,
        rowsperstrip=rows,
    )
    assert np.array_equal(read_picture(tmp_path / "a.tif").pixels, pixels)


@pytest.mark.parametrize("compression", ["lzw", "zlib"])
def test_a_strip_that_ends_early_is_an_error(tmp_path, compression):
    tifffile.imwrite(tmp_path / "a.tif", scene(), compression=compression, rowsperstrip=16)
    with tifffile.TiffFile(tmp_path / "a.tif", mode="r+b") as tiff:
        counts = tiff.pages.first.tags["StripByteCounts"]
        counts.overwrite([count // 2 for count in counts.value])
    with pytest.raises(FileError, match="cannot read"):
        read_picture(tmp_path / "a.tif")
