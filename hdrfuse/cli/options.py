"""The options that `fuse`, `batch` and `capture` share, named as the Python keywords are."""

from argparse import ArgumentParser, BooleanOptionalAction, Namespace
from pathlib import Path
from typing import Any

import hdrfuse

from .values import number

_CONTROLS = ("brightness", "contrast", "saturation", "balance")
_KEYWORDS = (
    *("method", "align", "crop", "deghost", "wrap", "white_level", "threads", *_CONTROLS),
    *("exact", "lam", "radius", "eps", "downsample"),
    *("hdr", "headroom", "depth", "quality", "compression", "overwrite"),
)


def add_shared_options(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("fusion").add_argument
    add("--method", choices=("detail", "paper", "auto"), help="default: detail")
    add("--align", action=BooleanOptionalAction, help="line the frames up first (default: yes)")
    add("--crop", action="store_true", help="keep only the area that every aligned frame covers")
    add("--deghost", action=BooleanOptionalAction, help="show what moved only once (default: yes)")
    add(
        "--wrap",
        choices=("none", "horizontal", "both"),
        help="horizontal is for 360-degree panoramas (default: as they are tagged)",
    )
    add("--white-level", type=number, metavar="X", help="the sample that is white, such as 4095")
    for control in _CONTROLS:
        add(f"--{control}", type=number, metavar="X", help="from -1 to 1 (default: 0)")
    add("--threads", type=int, metavar="N", help="at most this many (default: one for each CPU)")

    add = parser.add_argument_group("the solver").add_argument
    add("--exact", action="store_true", help="solve at full resolution")
    add("--lam", type=number, metavar="X", help="weight of the gradients against the base")
    add("--radius", type=int, metavar="N", help="paper method: the guided filter's radius")
    add("--eps", type=number, metavar="X", help="paper method: the guided filter's regulariser")
    add("--downsample", type=int, metavar="N", help="paper method: a cell's side in pixels")

    add = parser.add_argument_group("HDR (for radiance, write .exr or .hdr)").add_argument
    add("--hdr", action="store_true", help="give a JPEG a gain map, for HDR displays")
    add("--headroom", type=number, metavar="STOPS", help="the most that it brightens (default: 3)")
    add(
        "--response",
        type=Path,
        metavar="JSON",
        help="the camera's response, from hdrfuse calibrate (default: the frames' colour space)",
    )

    add = parser.add_argument_group("output").add_argument
    add("--depth", type=int, choices=(8, 16, 32), help="bits a sample (default: as the frames)")
    add(
        "--quality",
        type=int,
        metavar="N",
        help="1 to 100 (default: 95 for JPEG, 90 for WebP, 85 for AVIF)",
    )
    add(
        "--compression",
        type=str.lower,
        metavar="KIND",
        help="JPEG: 420, 422, 444; PNG: fast, best, none; TIFF: deflate, lzw, packbits, none; "
        "WebP, AVIF: lossy, lossless; EXR: zip, piz, none (default: the first)",
    )
    add("--overwrite", action="store_true", help="replace an output that exists (never an input)")


def shared_keywords(args: Namespace) -> dict[str, Any]:
    """Only what was given, so that the defaults stand in one place."""
    given = {name: value for name in _KEYWORDS if (value := getattr(args, name)) is not None}
    if args.response:
        given["response"] = hdrfuse.CameraResponse.load(args.response)
    return given
