"""The real photographs that tests and benchmarks read. They are not part of the repository."""

import os
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

DATA = Path(os.environ.get("HDRFUSE_DATA", Path(__file__).resolve().parents[2] / "shared" / "data"))
SUFFIXES = {".jpg", ".jpeg", ".png", ".tif"}

needs_photos = pytest.mark.skipif(
    not DATA.is_dir(), reason="the sample photographs are absent; set HDRFUSE_DATA to their folder"
)


def scenes(*groups):
    """Scene names such as "waterloo/tower"; none if the photographs are absent."""
    found = (path for group in groups for path in sorted(DATA.glob(f"{group}/*")))
    return [f"{path.parent.name}/{path.name}" for path in found if path.is_dir()]


def paths(scene):
    return sorted(path for path in (DATA / scene).iterdir() if path.suffix.lower() in SUFFIXES)


def read(path):
    with Image.open(path) as image:
        return np.asarray(image.convert("RGB"))


def frames(scene):
    """The scene's frames as 8-bit RGB, darkest first."""
    return sorted(map(read, paths(scene)), key=lambda frame: frame[::7, ::7].mean())


def sweep(scene):
    """A sweep's frames and their times in seconds, shortest first."""
    lines = (DATA / scene / "times.txt").read_text().splitlines()
    pairs = sorted((float(line.split()[-1]), line.rsplit(maxsplit=1)[0]) for line in lines if line)
    return [read(DATA / scene / name) for _, name in pairs], [time for time, _ in pairs]
