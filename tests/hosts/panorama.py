"""A bracketed panorama with known geometry, and Hugin's own programs to stitch it."""

import os
import shlex
import subprocess
from pathlib import Path

import cv2
import numpy as np
from PIL import Image
from PIL.ExifTags import IFD, Base
from PIL.TiffImagePlugin import IFDRational

import hdrfuse

PROGRAMS = ("pto_gen", "pto_var", "pano_modify", "hugin_executor", "enblend", "enfuse", "exiftool")
_VIEW_DEGREES = 90


def view(cylinder, yaw, width, height):
    """What a rectilinear lens sees of a picture that goes once round the camera."""
    focal = width / 2 / np.tan(np.radians(_VIEW_DEGREES / 2))
    x, y = np.meshgrid(np.arange(width) - (width - 1) / 2, np.arange(height) - (height - 1) / 2)
    radius = cylinder.shape[1] / (2 * np.pi)
    columns = radius * (np.arctan(x / focal) + np.radians(yaw) + np.pi) - 0.5
    rows = radius * y / np.hypot(x, focal) + (cylinder.shape[0] - 1) / 2
    maps = np.float32(columns), np.float32(rows)
    return cv2.remap(cylinder, *maps, cv2.INTER_LINEAR, borderMode=cv2.BORDER_WRAP)


def write_project(folder, cylinders, yaws, size, *settings):
    """`cylinders` are the scene at -2, 0 and +2 EV. `settings` go to pano_modify."""
    names, variables = [], []
    for yaw in yaws:
        for cylinder, denominator in zip(cylinders, (400, 100, 25), strict=True):
            exif = Image.Exif()
            tags = {Base.ExposureTime: IFDRational(1, denominator), Base.FNumber: IFDRational(8)}
            exif.get_ifd(IFD.Exif).update(tags)
            variables.append(f"y{len(names)}={yaw}")
            names.append(f"view{len(names):02}.jpg")
            picture = Image.fromarray(view(cylinder, yaw, *size))
            picture.save(folder / names[-1], quality=98, exif=exif)
    for command in (
        ["pto_gen", "-s", "3", "-p", "0", "-f", str(_VIEW_DEGREES), "-o", "p.pto", *names],
        ["pto_var", "--set", ",".join(variables), "-o", "p.pto", "p.pto"],
        ["pano_modify", "--projection=1", "--output-type=BF,FB", *settings, "-o", "p.pto", "p.pto"],
    ):
        _run(command, folder)


def stitch(folder, prefix, enfuse):
    """Names the `enfuse` command in Hugin's preferences. Returns both panoramas, and its calls."""
    home = folder / f"{prefix}-home"
    home.mkdir()
    program, calls = home / "program", home / "calls"
    program.write_text(f'#!/bin/sh\necho "$@" >>"{calls}"\nexec {shlex.join(enfuse)} "$@"\n')
    program.chmod(0o755)
    for name in ("hugin.conf", ".hugin"):  # Which is read depends on the build.
        (home / name).write_text(f"[enfuse]\nCustom=1\nExe={program}\n")
    _run(["hugin_executor", "--stitching", f"--prefix={prefix}", "p.pto"], folder, home)
    panoramas = [folder / f"{prefix}_{mode}.tif" for mode in ("fused", "blended_fused")]
    return panoramas, calls.read_text().splitlines()


def _run(command, folder, home=None):
    environment = os.environ | {
        **dict.fromkeys(["HOME", "XDG_CONFIG_HOME", "XDG_DATA_HOME"], str(home or folder)),
        "PYTHONPATH": str(Path(hdrfuse.__file__).parents[1]),
    }
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
