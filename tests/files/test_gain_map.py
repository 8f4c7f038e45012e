"""JPEGs with a gain map, as other programs read them."""

import base64
import io
import subprocess

import imagecodecs
import numpy as np
import pytest
from PIL import Image
from scipy.ndimage import center_of_mass

from hdrfuse import CameraResponse, HdrPicture, fuse_hdr
from hdrfuse.cli import main
from hdrfuse.files import (
    FileError,
    FusionWarning,
    fuse_batch,
    fuse_files,
    profiles,
    read_picture,
    write_picture,
)
from hdrfuse.files.pixels import upright
from tests import photos
from tests.cli.running import linux_only

from .cards import bracket, exif_of, exiftool, needs_exiftool, packet, save, scene

STILL = {"align": False, "deghost": False}
TITLE = 'xmlns:dc="http://purl.org/dc/elements/1.1/" dc:title="Harbour"'
ISO_FORM, XMP_FORM = b"urn:iso:std:iso", b"ns.adobe.com/xap/1.0/"
READ_AS_HDR = """
const [source, done] = arguments, image = new Image();
image.onload = () => {
    const canvas = new OffscreenCanvas(image.width, image.height);
    const context = canvas.getContext("2d", {colorType: "float16"});
    context.globalHDRHeadroom = 3;
    context.drawImage(image, 0, 0);
    const format = {pixelFormat: "rgba-float16"};
    done(Array.from(context.getImageData(0, 0, image.width, image.height, format).data));
};
image.src = source;
"""


def linear(values):
    """From sRGB's curve, which goes on beyond 1."""
    return np.where(values <= 0.04045, values / 12.92, ((values.clip(0) + 0.055) / 1.055) ** 2.4)


def lamp_frames(size=(192, 128)):
    """A room with a lamp towards its upper left corner."""
    y, x = np.mgrid[: size[1], : size[0]]
    lamp = 12 * np.exp(-((x - 0.3 * size[0]) ** 2 + (y - 0.35 * size[1]) ** 2) / 400)
    light = linear(scene(stops=-1, size=size) / 255) + lamp[..., None]
    srgb = CameraResponse.srgb()
    exposures = (light * 2.0**stops * srgb.to_exposure(255) for stops in (-4, -2, 0, 2))
    return [np.rint(srgb.to_level(one)).astype(np.uint8) for one in exposures]


def on_disk(folder, frames, suffix="png", **options):
    return [save(folder / f"{n}.{suffix}", frame, **options) for n, frame in enumerate(frames)]


def by_libultrahdr(data):
    return imagecodecs.ultrahdr_decode(data)[..., :3].astype(np.float32)


def intended(path, gain_map):
    image = read_picture(path).pixels
    gain = Image.fromarray(gain_map).resize(image.shape[1::-1], Image.BILINEAR)
    return linear(image / 255) * 2 ** np.asarray(gain)[..., None]


def stops_apart(first, second):
    return np.abs(np.log2((first + 0.002) / (second + 0.002)))


def stored_map(path):
    """In stops."""
    data = path.read_bytes()
    with Image.open(io.BytesIO(data[data.rindex(b"\xff\xd8\xff") :])) as image:
        peak = float(image.info["xmp"].split(b'GainMapMax="')[1].split(b'"')[0])
        return np.asarray(image) * np.float32(peak / 255)


def without(data, mark):
    """The same file, in which readers cannot find one form of the metadata."""
    assert mark in data
    return data.replace(mark, mark[::-1])


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    path, result = tmp_path_factory.mktemp("hdr") / "a.jpg", fuse_hdr(lamp_frames())
    assert write_picture(path, result) == ()
    light = intended(path, result.gain_map)
    assert light.max() > 3
    return path.read_bytes(), light


@pytest.mark.parametrize("hidden", [None, ISO_FORM, XMP_FORM])
def test_libultrahdr_reads_either_form_of_the_metadata(written, hidden):
    data, light = written
    shown = by_libultrahdr(without(data, hidden) if hidden else data)
    assert stops_apart(shown, light).mean() < 0.1
    # It puts the map's samples at their cells' corners, so one side of the lamp gains what the
    # other loses.
    assert abs(np.log2(shown / light)[light > 1].mean()) < 0.05


@linux_only
def test_chromium_reads_either_form_of_the_metadata(written, browser):
    data, light = written
    for form in data, without(data, ISO_FORM), without(data, XMP_FORM):
        source = "data:image/jpeg;base64," + base64.b64encode(form).decode()
        shown = np.reshape(browser.execute_async_script(READ_AS_HDR, source), (128, 192, 4))
        errors = stops_apart(linear(shown[..., :3]), light)
        assert errors.mean() < 0.1
        assert errors[light > 1].mean() < 0.1


def test_a_grey_picture_has_a_gain_map_too(tmp_path):
    result = fuse_hdr([frame[..., 1] for frame in lamp_frames()])
    write_picture(tmp_path / "a.jpg", result)
    light = by_libultrahdr((tmp_path / "a.jpg").read_bytes())
    assert stops_apart(light, intended(tmp_path / "a.jpg", result.gain_map)).mean() < 0.1


@pytest.mark.parametrize("notes", ["", "x" * 63000, "x" * 200_000], ids=len)
def test_the_ordinary_picture_and_its_tags_are_those_without_the_flag(tmp_path, notes):
    tags = {"exif": exif_of(), "icc_profile": profiles.make(profiles.GAMUTS[12])}
    paths = on_disk(
        tmp_path, lamp_frames(), "webp", xmp=packet(f'{TITLE} dc:source="{notes}"'), **tags
    )
    plain = read_picture(fuse_files(paths, tmp_path / "plain.jpg"))
    assert main(["fuse", *map(str, paths), "-o", str(tmp_path / "hdr.jpg"), "--hdr"]) == 0
    hdr = read_picture(tmp_path / "hdr.jpg")
    assert np.array_equal(hdr.pixels, plain.pixels)
    assert (hdr.metadata.exif, hdr.metadata.icc) == (plain.metadata.exif, tags["icc_profile"])
    assert b"Harbour" in hdr.metadata.xmp
    assert b"GainMap" in hdr.metadata.xmp
    assert notes.encode() in hdr.metadata.xmp + (hdr.metadata.extended_xmp or b"")
    assert by_libultrahdr((tmp_path / "hdr.jpg").read_bytes()).max() > 3


@needs_exiftool
@pytest.mark.parametrize(
    "tags", [{}, {"xmp": packet(f'rdf:about="uuid:1" {TITLE}'), "exif": exif_of()}], ids=len
)
def test_exiftool_validates_the_file_and_finds_the_map(tmp_path, tags):
    paths = on_disk(tmp_path, lamp_frames(), "jpg", **tags)
    path = fuse_files(paths, tmp_path / "out.jpg", hdr=True, headroom=1.5)
    complaints = subprocess.check_output(
        ["exiftool", "-validate", "-warning", "-error", "-a", "-s3", path]
    )
    # Versions from before ISO 21496-1 do not know its segment.
    assert complaints in (b"OK\n", b"1 Warning (minor)\n[minor] Unknown APP2 segment\n")
    second = subprocess.check_output(["exiftool", "-b", "-MPImage2", path])
    assert path.read_bytes().endswith(second)
    assert f'Item:Length="{len(second)}"'.encode() in read_picture(path).metadata.xmp
    (tmp_path / "map.jpg").write_bytes(second)
    assert 1 < exiftool(tmp_path / "map.jpg")["XMP-hdrgm:GainMapMax"] <= 1.5


@pytest.mark.parametrize("orientation", range(2, 9))
def test_the_map_turns_with_a_picture_of_any_size(tmp_path, orientation):
    frames = lamp_frames((97, 65))
    turned = [upright(frame, orientation) for frame in frames]
    tagged = on_disk(tmp_path / "tagged", frames, exif=exif_of(orientation=orientation))
    maps = [
        stored_map(fuse_files(paths, paths[0].with_name("out.jpg"), hdr=True, **STILL))
        for paths in (tagged, on_disk(tmp_path / "turned", turned))
    ]
    assert maps[0].max() > 1.5
    centres = [center_of_mass((one - 1).clip(0)) for one in maps]
    assert centres[0] == pytest.approx(centres[1], abs=0.25)  # a pixel


def test_the_map_is_even_at_a_pole(tmp_path):
    frames = lamp_frames((256, 128))
    for frame, level in zip(frames, (130, 240, 255, 255), strict=True):
        frame[:8] = level
    options = {"hdr": True, "wrap": "horizontal", "quality": 100, **STILL}
    top = stored_map(fuse_files(on_disk(tmp_path, frames), tmp_path / "out.jpg", **options))[0]
    assert top.min() > 0.5
    assert np.ptp(top) < 0.1


def test_a_frames_own_gain_map_does_not_reach_the_result(tmp_path):
    paths = [tmp_path / f"{n}.jpg" for n in range(4)]
    for path, frame in zip(paths, lamp_frames(), strict=True):
        write_picture(path, HdrPicture(frame, np.full((9, 9), 5, np.float32)))
    for name in "out.jpg", "out.png", "out.tif":
        data = fuse_files(paths, tmp_path / name).read_bytes()
        assert not any(mark in data for mark in (b"hdrgm", b"Container", b"MPF\0", b"urn:iso"))
    path = fuse_files(paths, tmp_path / "hdr.jpg", hdr=True)
    assert read_picture(path).metadata.xmp.count(b"Item:Length") == 1
    assert 2 < stored_map(path).max() <= 3


def test_no_gain_is_a_valid_map(tmp_path):
    write_picture(tmp_path / "a.jpg", HdrPicture(scene(), np.zeros((16, 24), np.float32)))
    light = by_libultrahdr((tmp_path / "a.jpg").read_bytes())
    assert stops_apart(light, linear(read_picture(tmp_path / "a.jpg").pixels / 255)).mean() < 0.1


def test_refusals_come_before_any_frame_is_read(tmp_path):
    absent = [tmp_path / "a.jpg", tmp_path / "b.jpg"]
    for suffix in "png", "tif", "avif", "hdr":
        with pytest.raises(FileError, match="only JPEG holds a gain map"):
            fuse_files(absent, tmp_path / f"out.{suffix}", hdr=True)
        with pytest.raises(FileError, match="only JPEG holds a gain map"):
            fuse_batch(tmp_path, tmp_path / "out", format=suffix, hdr=True)
    with pytest.raises(ValueError, match="headroom"):
        fuse_files(absent, tmp_path / "out.jpg", hdr=True, headroom=-1)
    with pytest.raises(FileError, match="only JPEG"):
        write_picture(tmp_path / "a.png", fuse_hdr(lamp_frames()))
    with pytest.raises(ValueError, match="gain_map must be from 0"):
        write_picture(tmp_path / "a.jpg", HdrPicture(scene(), np.full((2, 2), np.nan)))
    assert not list(tmp_path.iterdir())


def test_headroom_alone_is_warned_of(tmp_path):
    with pytest.warns(FusionWarning, match="without --hdr .* ignores headroom"):
        fuse_files(bracket(tmp_path), tmp_path / "out.jpg", headroom=2)


def test_a_batch_keeps_only_a_result_that_has_the_map_asked_for(tmp_path):
    bracket(tmp_path / "card")

    def run(**options):
        (one,) = fuse_batch(tmp_path / "card", tmp_path / "out", **options).brackets
        return one.status, one.output.name, b"hdrgm" in one.output.read_bytes()

    assert run() == ("fused", "a0_fused3.jpg", False)
    assert run(hdr=True) == ("fused", "a0_fused3-2.jpg", True)
    assert run(hdr=True) == ("kept", "a0_fused3-2.jpg", True)
    (tmp_path / "out" / "a0_fused3-2.jpg").unlink()
    assert run(hdr=True, overwrite=True) == ("fused", "a0_fused3.jpg", True)
    assert run() == ("kept", "a0_fused3.jpg", True)


@photos.needs_photos
def test_lamps_at_night_rise_and_little_else_does(tmp_path):
    paths = photos.paths("fullres/st_louis_arch")
    plain = fuse_files(paths, tmp_path / "plain.jpg")
    hdr = fuse_files(paths, tmp_path / "hdr.jpg", hdr=True)
    luminance = by_libultrahdr(hdr.read_bytes())[::3, ::3] @ [0.2126, 0.7152, 0.0722]
    assert np.quantile(luminance, 0.999) >= 3
    assert np.median(stored_map(hdr)) < 0.5
    assert hdr.stat().st_size < 1.12 * plain.stat().st_size
