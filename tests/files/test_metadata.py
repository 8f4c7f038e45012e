"""What a result inherits, as exiftool sees it."""

import struct
import subprocess

import numpy as np
import pytest
from PIL import Image
from PIL.PngImagePlugin import PngInfo

from hdrfuse.files import FusionWarning, fuse_files, read_picture

from .cards import bracket, error, exif_of, exiftool, needs_exiftool, packet, save, scene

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
    tags += ["-ExifIFD:ColorSpace=65535"]
    tags += ["-IFD0:Orientation=6", "-ExifIFD:ExifImageWidth=96", "-ExifIFD:ExifImageHeight=64"]
    if request.param == "jpg":
        tags.append(f"-ThumbnailImage<={save(folder / 'thumbnail.jpg', scene(size=(16, 12)))}")
    subprocess.run(["exiftool", "-q", "-n", *tags, *paths], check=True)
    return paths


@needs_exiftool
@pytest.mark.parametrize("suffix", ["jpg", "png", "tif", "webp", "avif"])
def test_tags_are_kept_and_true(tagged, tmp_path, suffix):
    tags = exiftool(fuse_files(tagged, tmp_path / f"out.{suffix}", **PLAIN), "-all", "-validate")
    lacking = {"InteropIFD:InteropIndex": None} if suffix == "tif" else {}
    assert {name: tags.get(name) for name in KEPT} == KEPT | lacking
    assert tags["ICC_Profile:ProfileDescription"].startswith("Adobe RGB")
    assert tags["IFD0:Orientation"] == 1
    size = tags.get("ExifIFD:ExifImageWidth"), tags.get("ExifIFD:ExifImageHeight")
    assert size == ((None, None) if suffix == "tif" else (64, 96))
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


@pytest.mark.parametrize("xmp", [b"<unclosed>", b'<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>'])
def test_unsound_xmp_is_left_out_with_a_warning(tmp_path, xmp):
    paths = [save(tmp_path / f"{stop}.jpg", scene(stops=stop), xmp=xmp) for stop in (-2, 0, 2)]
    with pytest.warns(FusionWarning, match="XMP"):
        assert read_picture(fuse_files(paths, tmp_path / "out.jpg", **PLAIN)).metadata.xmp is None


def fuse_tagged(folder, output, **tags):
    paths = [save(folder / f"{stop}.jpg", scene(stops=stop), **tags) for stop in (-2, 0, 2)]
    return fuse_files(paths, folder / output, **PLAIN)


@needs_exiftool
@pytest.mark.parametrize("suffix", ["jpg", "png", "tif", "webp", "avif"])
def test_a_result_has_no_tag_that_its_format_forbids_or_misses(tagged, tmp_path, suffix):
    bare = [save(tmp_path / f"{stop}.png", scene(stops=stop)) for stop in (-2, 0, 2)]
    # exiftool knows only the compressions of TIFF 6.0.
    options = {"compression": "lzw"} if suffix == "tif" else {}
    for paths in (tagged, bare):
        output = fuse_files(paths, tmp_path / f"out.{suffix}", overwrite=True, **options, **PLAIN)
        command = ["exiftool", "-validate", "-warning", "-a", "-s3", output]
        lines = subprocess.run(command, check=True, capture_output=True, text=True).stdout
        # In a TIFF it also misses a GPS tag that EXIF makes optional.
        assert [one for one in lines.splitlines()[1:] if "GPSProcessingMethod" not in one] == []


@pytest.mark.parametrize("suffix", ["jpg", "png", "tif", "webp"])
@pytest.mark.parametrize(
    "parts", [('t:Orientation="6"', ""), ("", "<t:Orientation> 6 </t:Orientation>")]
)
def test_an_orientation_that_is_only_in_xmp_is_followed(tmp_path, suffix, parts):
    xmp = packet(f'xmlns:t="http://ns.adobe.com/tiff/1.0/" {parts[0]}', parts[1])
    text = PngInfo()
    text.add_itxt("XML:com.adobe.xmp", xmp)
    tags = {"xmp": xmp, "pnginfo": text, "tiffinfo": {700: xmp}}
    picture = read_picture(save(tmp_path / f"a.{suffix}", np.rot90(scene()), **tags))
    assert error(picture.pixels, scene()) < 4


@pytest.mark.filterwarnings("error")
def test_faces_are_kept_unless_the_picture_is_turned(tmp_path):
    faces = packet(
        'xmlns:r="http://www.metadataworkinggroup.com/schemas/regions/"',
        "<r:Regions><r:Name>Zoe</r:Name></r:Regions>",
    )
    assert b"Zoe" in read_picture(fuse_tagged(tmp_path, "kept.jpg", xmp=faces)).metadata.xmp
    with pytest.warns(FusionWarning, match="faces"):
        output = fuse_tagged(tmp_path, "turned.jpg", xmp=faces, exif=exif_of(orientation=6))
    assert b"Zoe" not in read_picture(output).metadata.xmp


def test_a_frames_development_is_not_applied_to_the_result(tmp_path):
    settings = packet(
        'xmlns:crs="http://ns.adobe.com/camera-raw-settings/1.0/" crs:Exposure2012="+2"',
        "<crs:CropTop>0.2</crs:CropTop>",
    )
    with pytest.warns(FusionWarning, match="developing"):
        output = fuse_tagged(tmp_path, "out.jpg", xmp=settings)
    assert b"crs:" not in read_picture(output).metadata.xmp


@needs_exiftool
@pytest.mark.parametrize("comment", ["東京の夜景", "Zoë at dusk"])
@pytest.mark.parametrize("order", ["MM", "II"])
def test_a_unicode_comment_is_kept_in_either_byte_order(tmp_path, order, comment):
    paths = [save(tmp_path / f"{stop}.jpg", scene(stops=stop)) for stop in (-2, 2)]
    tags = [f"-ExifByteOrder={order}", f"-UserComment={comment}"]
    subprocess.run(["exiftool", "-q", *tags, *paths], check=True)
    output = fuse_files(paths, tmp_path / "out.jpg", **PLAIN)
    assert exiftool(output)["ExifIFD:UserComment"] == comment


@pytest.mark.parametrize("suffix", ["jpg", "tif"])
@pytest.mark.parametrize("artist", ["写", "Zoë 写真"])
def test_text_of_exif_3_is_kept(tmp_path, suffix, artist):
    text = artist.encode() + b"\0"
    value = text if len(text) == 4 else struct.pack(">I", 26)
    exif = b"Exif\0\0MM\0*" + struct.pack(">IHHHI4sI", 8, 1, 315, 129, len(text), value, 0) + text
    with Image.open(fuse_tagged(tmp_path, f"out.{suffix}", exif=exif)) as image:
        assert image.getexif()[315].encode("latin-1").decode() == artist


@needs_exiftool
@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("source", "suffix"), [("jpg", "jpg"), ("jpg", "tif"), ("png", "jpg")])
def test_xmp_of_over_64_kb_is_kept(tmp_path, source, suffix):
    paths, story = bracket(tmp_path, suffix=source), "夜 & day. " * 15_000 + "End"
    (tmp_path / "story").write_text(story, encoding="utf-8")
    tags = [f"-XMP:Description<={tmp_path / 'story'}", "-XMP:Rating=4"]
    subprocess.run(["exiftool", "-q", *tags, *paths], check=True)
    tags = exiftool(fuse_files(paths, tmp_path / f"out.{suffix}", **PLAIN))
    assert (tags["XMP-dc:Description"], tags["XMP-xmp:Rating"]) == (story, 4)


def test_exif_too_long_for_jpeg_loses_only_its_longest_tag(tmp_path):
    exif = Image.Exif()
    exif.update({270: "long" * 20_000, 271: "Acme"})
    paths = [save(tmp_path / f"{stop}.png", scene(stops=stop), exif=exif) for stop in (-2, 2)]
    with pytest.warns(FusionWarning, match="longest EXIF tags are dropped"):
        assert read_picture(fuse_files(paths, tmp_path / "out.jpg")).shot.camera == "Acme"


def test_a_png_with_too_much_text_is_still_read(tmp_path):
    text = PngInfo()
    text.add_text("Comment", "long" * 2**19, zip=True)
    picture = read_picture(save(tmp_path / "a.png", scene(), pnginfo=text))
    assert np.array_equal(picture.pixels, scene())
    assert "zTXt chunk is damaged or too long" in picture.warnings[0]
