"""Randomly damaged files. Set HDRFUSE_FUZZ_ROUNDS for a longer run."""

import os
import random

import pytest

from hdrfuse.files import FileError, read_picture, write_picture

from .cards import exif_of, save, scene, write_any

ROUNDS = int(os.environ.get("HDRFUSE_FUZZ_ROUNDS", "100"))
XMP = b'<a xmlns:t="http://ns.adobe.com/tiff/1.0/" t:Orientation="6"><t:ImageWidth/></a>'


def damage(data, seed):
    chance, data = random.Random(seed), bytearray(data)
    for _ in range(chance.randint(1, 4)):
        at = chance.randrange(len(data))
        data[at] = chance.choice(
            [0, 255, chance.randrange(16), data[at] ^ 1 << chance.randrange(8)]
        )
    return bytes(data)


pytestmark = pytest.mark.filterwarnings("ignore")


@pytest.mark.parametrize("suffix", ["jpg", "png", "tif", "webp", "avif", "bmp", "ppm", "heic"])
def test_a_damaged_file_is_read_or_refused_by_name(tmp_path, suffix):
    path = write_any(tmp_path / f"a.{suffix}", scene(size=(8, 8)), exif=exif_of(), xmp=XMP)
    whole = path.read_bytes()
    for seed in range(ROUNDS):
        path.write_bytes(damage(whole, seed))
        try:
            picture = read_picture(path)
        except FileError as error:
            assert str(error).startswith(str(path)), seed
        else:
            assert picture.pixels.ndim == 3, seed
            assert picture.pixels.size > 0, seed
            assert picture.shot.stops is None or abs(picture.shot.stops) < 1e9, seed


@pytest.mark.parametrize("suffix", ["jpg", "tif"])
def test_damaged_metadata_never_costs_the_picture(tmp_path, suffix):
    pixels, output = scene(size=(8, 8)), tmp_path / f"out.{suffix}"
    for seed in range(ROUNDS):
        exif = b"Exif\0\0" + damage(exif_of()[6:], seed)
        picture = read_picture(save(tmp_path / "a.jpg", pixels, exif=exif, xmp=damage(XMP, seed)))
        write_picture(output, pixels, metadata=picture.metadata, overwrite=True)
        assert read_picture(output).pixels.shape == pixels.shape, seed
