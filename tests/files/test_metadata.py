"""What a result inherits, as exiftool sees it."""

import subprocess

import numpy as np
import pytest

from hdrfuse.files import FusionWarning, fuse_files, read_picture

from .cards import bracket, exif_of, exiftool, needs_exiftool, save, scene

PLAIN = {"method": "paper", "align": False}
KEPT = {
    "IFD0:Artist": "Zoë Müller 写真",
    "IFD0:Copyright": "© 2024",
    "IFD0:Model": "One",
    "IFD0:XResolution": 300,
    "IFD0:YResolution": 300,
    "IFD0:XPKeywords": "dusk",
    "ExifIFD:DateTimeOriginal": "2024:05:04 12:00:00",
    "ExifIFD:OffsetTimeOriginal": "+02:00",
    "ExifIFD:ExposureCompensation": -0.5,
    "ExifIFD:LensModel": "24-70mm F2.8",
    "ExifIFD:UserComment": "from the pier",
    "GPS:GPSLatitude": 33.875,
    "GPS:GPSLatitudeRef": "S",
    "GPS:GPSAltitude": 12.5,
    "GPS:GPSAltitudeRef": 1,
    "InteropIFD:InteropIndex": "R03",
    "XMP-dc:Title": "Harbour <at> dusk",
    "XMP-xmp:Rating": 4,
}
STALE_XMP = b"""<?xpacket begin="" id="W5M0MpCehiHzreSzNTczkc9d"?>
<x:xmpmeta xmlns:x="adobe:ns:meta/">
<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
<rdf:Description rdf:about="" xmlns:t="http://ns.adobe.com/tiff/1.0/"
  xmlns:exif="http://ns.adobe.com/exif/1.0/" xmlns:hdrgm="http://ns.adobe.com/hdr-gain-map/1.0/"
  xmlns:Container="http://ns.google.com/photos/1.0/container/"
  xmlns:xmp="http://ns.adobe.com/xap/1.0/" t:Orientation="6" hdrgm:Version="1.0" xmp:Label="Red">
<exif:PixelXDimension>64</exif:PixelXDimension>
<Container:Directory><rdf:Seq><rdf:li>GainMap</rdf:li></rdf:Seq></Container:Directory>
<xmp:Thumbnails><rdf:Alt><rdf:li>old</rdf:li></rdf:Alt></xmp:Thumbnails>
</rdf:Description></rdf:RDF></x:xmpmeta><?xpacket end="w"?>"""


@pytest.fixture(scope="module", params=["jpg", "tif"])
def tagged(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("tagged")
    paths = bracket(folder, suffix=request.param)
    tags = [f"-{name}={value}" for name, value in KEPT.items()]
    tags += ["-IFD0:Orientation=6", "-ExifIFD:ExifImageWidth=96", "-ExifIFD:ExifImageHeight=64"]
    if request.param == "jpg":
        tags.append(f"-ThumbnailImage<={save(folder / 'thumbnail.jpg', scene(size=(16, 12)))}")
    subprocess.run(["exiftool", "-q", "-n", *tags, *paths], check=True)
    return paths


@needs_exiftool
@pytest.mark.parametrize("suffix", ["jpg", "png", "tif", "webp"])
def test_tags_are_kept_and_true(tagged, tmp_path, suffix):
    tags = exiftool(fuse_files(tagged, tmp_path / f"out.{suffix}", **PLAIN), "-all", "-validate")
    assert {name: tags.get(name) for name in KEPT} == KEPT
    assert tags["IFD0:Orientation"] == 1
    assert (tags["ExifIFD:ExifImageWidth"], tags["ExifIFD:ExifImageHeight"]) == (64, 96)
    assert tags["Composite:ImageSize"] == "64 96"
    assert not [name for name in tags if "Thumbnail" in name]
    assert "ExifTool:Error" not in tags
    assert tags["IFD0:Software"] == "hdrfuse"


@needs_exiftool
@pytest.mark.parametrize("suffix", ["jpg", "png", "tif", "webp"])
def test_xmp_loses_what_is_no_longer_true(tmp_path, suffix):
    paths = [
        save(
            tmp_path / f"{stop}.jpg", scene(stops=stop), exif=exif_of(orientation=6), xmp=STALE_XMP
        )
        for stop in (-2, 0, 2)
    ]
    tags = exiftool(fuse_files(paths, tmp_path / f"out.{suffix}", **PLAIN), "-xmp:all")
    del tags["SourceFile"]
    assert tags == {
        "XMP-tiff:Orientation": 1,
        "XMP-xmp:Label": "Red",
        "XMP-exif:ExifImageWidth": 64,
    }


@needs_exiftool
def test_size_tags_follow_a_crop(tmp_path):
    paths = []
    for at, stop in ((0, -2), (6, 0), (14, 2)):
        frame = scene(stops=stop, size=(420, 320))[at : at + 300, at : at + 400]
        paths.append(save(tmp_path / f"{stop}.png", np.rot90(frame), exif=exif_of(orientation=6)))
    output = fuse_files(paths, tmp_path / "out.jpg", crop=True)
    tags = exiftool(output)
    height, width = read_picture(output).pixels.shape[:2]
    assert (width, height) == pytest.approx((386, 286), abs=3)
    assert (tags["ExifIFD:ExifImageWidth"], tags["ExifIFD:ExifImageHeight"]) == (width, height)


@pytest.mark.parametrize("packet", [b"<unclosed>", b'<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>'])
def test_unsound_xmp_is_left_out_with_a_warning(tmp_path, packet):
    paths = [save(tmp_path / f"{stop}.jpg", scene(stops=stop), xmp=packet) for stop in (-2, 0, 2)]
    with pytest.warns(FusionWarning, match="XMP"):
        assert read_picture(fuse_files(paths, tmp_path / "out.jpg", **PLAIN)).metadata.xmp is None
