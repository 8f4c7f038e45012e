"""The options that `fuse` and `batch` share. They have the names of the Python keywords."""

from argparse import ArgumentParser, BooleanOptionalAction, Namespace
from typing import Any

from .values import number

_CONTROLS = ("brightness", "contrast", "saturation", "balance")
_KEYWORDS = (
    *("method", "align", "crop", "deghost", "wrap", "white_level", "threads", *_CONTROLS),
    *("exact", "lam", "radius", "eps", "downsample"),
    *("depth", "quality", "compression", "overwrite"),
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
        "WebP, AVIF: lossy, lossless (default: the first)",
    )
    add("--overwrite", action="store_true", help="replace an output that exists (never an input)")


def shared_keywords(args: Namespace) -> dict[str, Any]:
    """Only what was given, so that the defaults stand in one place."""
    return {name: value for name in _KEYWORDS if (value := getattr(args, name)) is not None}
