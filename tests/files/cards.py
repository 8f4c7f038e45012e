"""Synthetic photographs, written as cameras and editors write them."""

import json
import shutil
import struct
import subprocess
import zlib
from datetime import datetime, timedelta
from fractions import Fraction

import numpy as np
import pytest
from PIL import Image
from PIL.ExifTags import IFD
from PIL.ExifTags import Base as Tag
from PIL.TiffImagePlugin import IFDRational

NOON = datetime(2024, 5, 4, 12)
needs_exiftool = pytest.mark.skipif(not shutil.which("exiftool"), reason="exiftool is absent")


def scene(seed=0, stops=0.0, size=(96, 64)):
    """Smooth coloured blobs, exposed `stops` from normal, as 8-bit RGB."""
    random = np.random.default_rng(seed)
    blobs = random.normal(size=(12, 16, 1)) + 0.2 * random.normal(size=(12, 16, 3))
    planes = [Image.fromarray(blobs[..., c].astype(np.float32)) for c in range(3)]
    log = np.dstack([np.asarray(plane.resize(size, Image.BICUBIC)) for plane in planes])
    return np.rint(255 * (0.18 * 2 ** (log + stops)).clip(0, 1) ** (1 / 2.2)).astype(np.uint8)


def exif_of(second=0.0, time=0.01, orientation=1, model="One"):
    taken = NOON + timedelta(seconds=second)
    exif = Image.Exif()
    exif.update({Tag.Make: "Acme", Tag.Model: model, Tag.Orientation: orientation})
    exif[IFD.Exif] = {
        Tag.DateTimeOriginal: f"{taken:%Y:%m:%d %H:%M:%S}",
        Tag.ExposureTime: IFDRational(Fraction(time).limit_denominator(100_000)),
        Tag.FNumber: IFDRational(8),
        Tag.ISOSpeedRatings: 200,
    }
    return exif.tobytes()


def save(path, pixels, **options):
    path.parent.mkdir(parents=True, exist_ok=True)
    Image.fromarray(pixels).save(path, **options)
    return path


def bracket(folder, name="a", stops=(-2, 0, 2), *, seed=0, second=0, suffix="jpg", size=(96, 64)):
    """A burst, named a0.jpg, a1.jpg and so on."""
    return [
        save(
            folder / f"{name}{index}.{suffix}",
            scene(seed, stop, size),
            exif=exif_of(second + index / 3, 0.01 * 2**stop),
        )
        for index, stop in enumerate(stops)
    ]


def packet(attributes="", elements=""):
    """XMP with one description."""
    return (
        '<x:xmpmeta xmlns:x="adobe:ns:meta/">'
        '<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">'
        f"<rdf:Description {attributes}>{elements}</rdf:Description></rdf:RDF></x:xmpmeta>"
    ).encode()


def truncate(path, share=0.7):
    data = path.read_bytes()
    path.write_bytes(data[: int(len(data) * share)])


def write_dng(path, pixels, neutral=(1.0, 1.0, 1.0), orientation=1, black=0, tags=()):
    """A Bayer DNG, from a sensor with sRGB's primaries, of linear RGB from 0 to 1."""
    import tifffile

    def ratios(values):
        return [part for value in values for part in (round(value * 10_000), 10_000)]

    mosaic = pixels[..., 1].copy()
    mosaic[::2, ::2], mosaic[1::2, 1::2] = pixels[::2, ::2, 0], pixels[1::2, 1::2, 2]
    xyz_to_srgb = [3.2406, -1.5372, -0.4986, -0.9689, 1.8758, 0.0415, 0.0557, -0.204, 1.057]
    tags = [
        (Tag.Make, "s", 0, "Acme"),
        (Tag.Model, "s", 0, "One"),
        (Tag.Orientation, "H", 1, orientation),
        (Tag.CFARepeatPatternDim, "H", 2, (2, 2)),
        (33422, "B", 4, (0, 1, 1, 2)),  # CFAPattern
        (Tag.DNGVersion, "B", 4, (1, 4, 0, 0)),
        (Tag.ColorMatrix1, "2i", 9, ratios(xyz_to_srgb)),
        (Tag.AsShotNeutral, "2I", 3, ratios(neutral)),
        (Tag.BlackLevel, "H", 1, black),
        *tags,
    ]
    samples = np.rint(black + mosaic * (65535 - black)).astype(np.uint16)
    tifffile.imwrite(path, samples, photometric="cfa", extratags=tags, metadata=None)
    return path


def write_any(path, pixels, **options):
    """As `save`, and also DNG and HEIC, whose tests are skipped without their extras."""
    if path.suffix == ".dng":
        pytest.importorskip("rawpy")
        return write_dng(path, pixels / 255)
    if path.suffix == ".heic":
        image = pytest.importorskip("pillow_heif").from_pillow(Image.fromarray(pixels))
        image.save(path, **options)
        return path
    return save(path, pixels, **options)


def claim_size(path, width, height):
    """Changes the size in the header of a JPEG, PNG or TIFF, and nothing else."""
    data = bytearray(path.read_bytes())
    if path.suffix == ".jpg":
        struct.pack_into(">HH", data, data.index(b"\xff\xc0") + 5, height, width)
    elif path.suffix == ".png":
        struct.pack_into(">II", data, 16, width, height)
        struct.pack_into(">I", data, 29, zlib.crc32(data[12:29]))
    else:
        for tag, value in ((256, width), (257, height), (278, height)):
            struct.pack_into("<I", data, data.index(struct.pack("<HHI", tag, 4, 1)) + 8, value)
    path.write_bytes(data)


def exiftool(path, *arguments):
    command = ["exiftool", "-json", "-n", "-G1", "-a", *arguments, path]
    return json.loads(subprocess.run(command, check=True, capture_output=True).stdout)[0]


def error(first, second):
    """The mean difference in levels."""
    assert first.shape == second.shape
    return np.abs(first.astype(float) - second).mean()
