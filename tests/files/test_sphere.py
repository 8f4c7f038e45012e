"""Pictures that are tagged as panoramas."""

import re

import numpy as np
import pytest
from PIL.PngImagePlugin import PngInfo

import hdrfuse
from hdrfuse.files import FusionWarning, fuse_files, read_picture

from .cards import packet, save, scene

pytestmark = pytest.mark.filterwarnings("error")

PLAIN = {"align": False, "deghost": False}


def tagged(folder, frames, width=512, height=256, full_width=512):
    xmp = packet(
        f'xmlns:p="http://ns.google.com/photos/1.0/panorama/" p:ProjectionType="equirectangular" '
        f'p:CroppedAreaImageWidthPixels="{width}" p:CroppedAreaImageHeightPixels="{height}" '
        f'p:CroppedAreaLeftPixels="0" p:FullPanoWidthPixels="{full_width}"',
        "<p:CroppedAreaTopPixels>0</p:CroppedAreaTopPixels>",
    )
    info = PngInfo()
    info.add_itxt("XML:com.adobe.xmp", xmp)
    return [save(folder / f"{n}.png", frame, pnginfo=info) for n, frame in enumerate(frames)]


def sphere():
    """Bright on one side, and of one colour at each pole."""
    latitude, longitude = np.meshgrid(
        np.linspace(0, np.pi, 256), np.arange(512) * 2 * np.pi / 512, indexing="ij"
    )
    log = np.sin(latitude) ** 0.5 * (3 * np.sin(longitude) + 0.3 * np.sin(30 * longitude))
    light = 0.2 * 2 ** log[..., None] * (1, 0.9, 0.7)
    return [np.uint8(255 * (light * gain).clip(0, 1) ** (1 / 2.2) + 0.5) for gain in (0.25, 1, 4)]


def fused(paths, **options):
    output = fuse_files(paths, paths[0].with_name("out.png"), overwrite=True, **PLAIN, **options)
    return read_picture(output).pixels


@pytest.mark.parametrize("method", ["detail", "paper"])
def test_a_sphere_wraps_by_itself_and_has_even_poles(tmp_path, method):
    result = fused(tagged(tmp_path, sphere()), method=method)
    wrapped = hdrfuse.fuse(sphere(), method=method, wrap="horizontal")
    assert np.array_equal(result[64:192], wrapped[64:192])
    assert np.ptp(wrapped[0], axis=0).max() > 2
    assert np.ptp(result[[0, -1]], axis=1).max() == 0
    correction = result.astype(int) - wrapped
    assert np.abs(np.diff(correction, axis=0)).max() <= 3


@pytest.mark.parametrize(("options", "full_width"), [({"wrap": "none"}, 512), ({}, 600)])
def test_no_wrap_if_told_so_or_for_part_of_a_circle(tmp_path, options, full_width):
    result = fused(tagged(tmp_path, sphere(), full_width=full_width), **options)
    assert np.array_equal(result, hdrfuse.fuse(sphere(), method="detail"))


def test_a_band_that_does_not_reach_the_poles_keeps_its_borders(tmp_path):
    frames = [frame[60:200] for frame in sphere()]
    result = fused(tagged(tmp_path, frames, height=140))
    assert np.array_equal(result, hdrfuse.fuse(frames, method="detail", wrap="horizontal"))


@pytest.mark.parametrize("scale", [1, 2])
def test_the_tags_follow_a_crop(tmp_path, scale):
    wide = [scene(stops=stop, size=(420, 320)) for stop in (-2, 0, 2)]
    frames = [one[at : at + 300, at : at + 400] for at, one in zip((0, 6, 14), wide, strict=True)]
    paths = tagged(tmp_path, frames, 400 * scale, 300 * scale, full_width=2000)
    result = read_picture(fuse_files(paths, tmp_path / "out.jpg", crop=True))
    tags = dict(re.findall(r'CroppedArea(\w+)Pixels(?:="|>)(\d+)', result.metadata.xmp.decode()))
    area = [int(tags[name]) / scale for name in ("Left", "Top", "ImageWidth", "ImageHeight")]
    assert area == list(hdrfuse.align(frames).common_area)
    assert area[:2] == pytest.approx([8, 8], abs=2)


def test_tags_of_another_picture_are_dropped(tmp_path):
    with pytest.warns(FusionWarning, match="panorama tags do not fit"):
        fused(tagged(tmp_path, sphere(), height=100))
    assert b"Pixels" not in read_picture(tmp_path / "out.png").metadata.xmp
