import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from PIL.ExifTags import Base

import hdrfuse
from hdrfuse.files import read_picture
from hdrfuse.hosts.enfuse import main
from tests.cli.running import only_line
from tests.synthetic import bracket, largest_difference, psnr, with_alpha

from .layers import read_layer, write_layer

FRAMES = bracket()
FUSED = hdrfuse.fuse(FRAMES, method="detail")
DARKTABLE = (
    "--exposure-weight={} --saturation-weight={} --contrast-weight=0 --exposure-optimum={} "
    "--exposure-width={} --contrast-window-size=5 --contrast-edge-scale=0.0 "
    "--contrast-min-curvature=0.0% --depth=32 --compression=none --output=a.tif"
)
DIGIKAM = "--exposure-weight=1 --saturation-weight=0.2 --contrast-weight=0 -v -o a.tif"


@pytest.fixture
def files():
    """Hidden, as digiKam names them."""
    for index, frame in enumerate(FRAMES):
        Image.fromarray(frame).save(f".frame{index}.tif")
    return [f".frame{index}.tif" for index in range(3)]


def enfuse(line, files):
    assert main([*line.split(), *files]) == 0


def levels(path="a.tif"):
    pixels = read_layer(path).pixels
    return pixels / (1 if pixels.dtype.kind == "f" else np.iinfo(pixels.dtype).max) * 255


@pytest.mark.parametrize("option", ["--version", "-V"])
def test_the_version_satisfies_hosts_and_tells_the_truth(option, capsys):
    assert main([option]) == 0
    first, second, *_ = capsys.readouterr().out.splitlines()
    assert first == "enfuse 4.2"
    assert f"hdrfuse-enfuse {hdrfuse.__version__}" in second


@pytest.mark.parametrize("program", ["enfuse", "align_image_stack"])
def test_help_loads_no_numpy(program):
    script = (
        f"import sys; from hdrfuse.hosts.{program} import main\n"
        "assert main(['-h']) == 0 and 'numpy' not in sys.modules"
    )
    root = Path(hdrfuse.__file__).parents[1]
    assert b"usage: hdrfuse-" in subprocess.check_output([sys.executable, "-c", script], cwd=root)


@pytest.mark.parametrize(
    "line",
    [
        "-f1000x700+50+30 --compression=LZW -o out.tif --",
        "-w -f1000x700+50+30 --compression=LZW -o out.tif --",
        "-f1000x700+50+30 --compression=100 --output=out.tif -w",
    ],
)
def test_hugins_layers_land_on_its_canvas(line):
    cover = np.zeros((700, 1000), bool)
    files = []
    for index, frame in enumerate(FRAMES):
        cut = 8 * index
        layer = with_alpha(frame[cut:, : 128 - cut])
        files.append(write_layer(f"{index}.tif", layer, 300, 200 + cut))
    cover[170:266, 250:378] = True
    enfuse(line, files)
    result = read_layer("out.tif")
    assert (result.offset, result.compression, result.resolution) == ((50, 30), "LZW", 150)
    assert np.array_equal(result.pixels[..., 3], 255 * cover)
    expected = hdrfuse.fuse(FRAMES, method="detail", balance=1)
    assert psnr(result.pixels[190:266, 250:358, :3], expected[20:, :108]) > 26


def test_a_smaller_canvas_does_not_crop():
    files = [write_layer(f"{i}.tif", with_alpha(frame), 7, 5) for i, frame in enumerate(FRAMES)]
    enfuse("-f10x10+20+20", files)
    assert read_layer("a.tif").offset == (7, 5)
    assert largest_difference(levels(), with_alpha(FUSED)) <= 1


def test_overlapping_views_agree_in_tone():
    frames, views = bracket(160, 400), []
    for left in (0, 160):
        cut = [with_alpha(frame[:, left : left + 240]) for frame in frames]
        enfuse("-f2000x160", [write_layer(f"{i}.tif", part, left) for i, part in enumerate(cut)])
        views.append(levels()[:, 160:240, :3])
    assert np.abs(views[0] - views[1]).mean() < 4


def test_a_view_across_the_wrap_is_fused_like_any_other():
    results = []
    for shift in (100, -50):
        wide = [np.pad(with_alpha(frame), [(0, 0), (0, 272), (0, 0)]) for frame in FRAMES]
        enfuse("-w", [write_layer(f"{i}.tif", np.roll(f, shift, 1)) for i, f in enumerate(wide)])
        results.append(np.roll(levels(), -shift, 1))
    assert np.array_equal(*results)


@pytest.mark.parametrize(
    ("line", "wrap"),
    [
        *[(line, "horizontal") for line in ("-w", "--wrap", "--wr", "--wrap=HORIZONTAL", "-cw")],
        *[("-wboth", "both"), ("-w --wrap=none", "none")],
    ],
)
def test_wrap_takes_no_word_after_it(files, line, wrap):
    enfuse(line, files)
    assert largest_difference(levels(), hdrfuse.fuse(FRAMES, method="detail", wrap=wrap)) <= 1


@pytest.mark.parametrize(
    "line",
    [
        "--depth 16 --exposure-optimum 0.5 -o a.tif",
        "--depth 16 --exposure-optimum 0.5 --blend-colorspace=identity -o a.tif",
        "--depth 16 --exposure-optimum 0 -o a.tif",
        DARKTABLE.format(1, 0.2, 0.5, 0.2),
        DARKTABLE.format(1, 0.2, "0,5", 0.2) + " --hard-mask --save-masks",
        DARKTABLE.format(0, 0, 0, 0),
        DIGIKAM,
        "-l 20 -c --compression=DEFLATE --hard-mask " + DIGIKAM,
        "-l -3 -vv -v2 --verbose=1 --exposure-mu=.5 --exposure-sig .2 --comp None",
    ],
)
def test_the_hosts_lines_give_the_usual_picture(files, line):
    Path("list").write_text("".join(f"{Path(name).resolve()}\n" for name in files))
    Path("a.tif").write_text("an earlier result")
    enfuse(line, ["@list"] if line.startswith("--depth") else files)
    assert largest_difference(levels(), FUSED) <= 1


@pytest.mark.parametrize(("option", "brightness"), [("optimum=0.75", 0.5), ("mu=0.25", -0.5)])
def test_the_optimum_sets_the_brightness(files, option, brightness):
    enfuse(f"--exposure-{option}", files)
    expected = hdrfuse.fuse(FRAMES, method="detail", brightness=brightness)
    assert largest_difference(levels(), expected) <= 1


@pytest.mark.parametrize(
    ("depth", "dtype"),
    [("8", "uint8"), ("16", "uint16"), ("32", "uint32"), ("r32", "float32"), ("R64", "float64")],
)
def test_depths(files, depth, dtype):
    enfuse(f"-d {depth}", files)
    assert read_layer("a.tif").pixels.dtype == dtype
    assert largest_difference(levels(), FUSED) <= 1


@pytest.mark.parametrize(
    ("kind", "stored"),
    [("none", "NONE"), ("Deflate", "ADOBE_DEFLATE"), ("packbits", "PACKBITS"), ("jpeg:9", "LZW")],
)
def test_compressions(files, kind, stored):
    enfuse(f"--compression={kind}", files)
    assert read_layer("a.tif").compression == stored


@pytest.mark.parametrize("suffix", ["jpg", "png", "ppm", "pnm"])
def test_settings_that_a_format_lacks_are_passed_over(files, suffix, capsys):
    enfuse(f"--depth=32 --compression=lzw -o out.{suffix}", files)
    assert "bits a sample at most" in capsys.readouterr().err
    pixels = read_picture(f"out.{suffix}").pixels
    assert psnr(pixels / np.iinfo(pixels.dtype).max * 255, FUSED) > 30


def test_a_number_is_a_jpegs_quality(files):
    for quality in (0, 50, 100):
        enfuse(f"--compression={quality} -o {quality}.jpg", files)
    low, middle, high = (Path(f"{quality}.jpg").stat().st_size for quality in (0, 50, 100))
    assert low < middle < high


def test_pixels_are_not_turned_and_camera_tags_are_left_to_the_host():
    exif = Image.Exif()
    exif.update({Base.Orientation: 6, Base.Model: "One"})
    for index, frame in enumerate(FRAMES):
        Image.fromarray(frame).save(f"{index}.png", exif=exif)
    enfuse("", ["0.png", "1.png", "2.png"])
    result = read_picture("a.tif")
    assert largest_difference(result.pixels, FUSED) <= 1
    assert result.shot.camera == ""


def test_a_single_input_is_copied(files):
    enfuse("--exposure-optimum=0.9", files[:1])
    assert np.array_equal(read_layer("a.tif").pixels, FRAMES[0])


def test_lists_may_have_comments_wildcards_and_other_lists(files):
    Path("lists").mkdir()
    Path("lists/outer").write_text("# the bracket\n\n../.frame0.tif\n@inner\n")
    Path("lists/inner").write_text("# glob: wildcard\n../.frame[12].t?f\n")
    enfuse("", ["@lists/outer"])
    assert largest_difference(levels(), FUSED) <= 1


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (
            "--exposure-weight=0 --saturation-weight=0 --contrast-weight=1 --hard-mask",
            "focus stack",
        ),
        ("--load-masks", "cannot blend by given weights"),
        ("--wrap=vertical", "cannot do --wrap=vertical"),
        ("--depth=int16", "cannot do --depth=int16"),
        ("--compression=101", "--compression must be"),
        ("--exposure-optimum=nan", "from 0 to 1"),
        ("--exposure=1", "not a unique prefix"),
        ("--sharpen", "not recognized"),
        ("-f100", "WIDTHxHEIGHT"),
        ("-f99999999x99999999", "canvas"),
        ("-o .frame1.tif", "never replaced"),
        ("missing.tif", "missing.tif"),
        ("@loop", "includes itself"),
    ],
)
def test_refusals(files, line, message, capsys):
    Path("loop").write_text("@loop\n")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    assert main([*line.split(), *files]) == 1
    assert message in only_line(capsys.readouterr().err)
    assert {path: path.read_bytes() for path in Path().iterdir()} == before
