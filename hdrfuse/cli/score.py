"""Measure the quality of a fused picture, from 0 to 1.

MEF-SSIM says how much of the frames' detail it keeps. TMQI compares it with the
scene's radiance, merged from the frames, and so needs their exposure times.
Both compare pixel by pixel: the frames must be in line, and the result uncropped.

examples:
  hdrfuse score fused.jpg dark.jpg normal.jpg bright.jpg
  hdrfuse score fused.png a.png b.png c.png --times 1/250 1/60 1/15 --json
"""

import json
from argparse import ArgumentParser, Namespace
from pathlib import Path

from ..exposure import CameraResponse, merge_radiance
from ..files import Picture
from ..metrics import TmqiScore, mef_ssim, tmqi
from .exposures import (
    add_response_option,
    add_times_option,
    exposure_times,
    load_response,
    read_pictures,
)
from .listfile import expand
from .messages import say, warn


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("fused", metavar="FUSED", help="the picture to score")
    parser.add_argument("frames", nargs="+", metavar="FRAME", help="its sources")
    add_times_option(parser)
    add_response_option(parser, "measured from the frames")
    parser.add_argument("--json", action="store_true", help="print the scores as JSON")


def run(args: Namespace) -> int:
    result, *others = expand([args.fused])
    if others:
        raise ValueError(
            f"{args.fused}: names {1 + len(others)} files, but one is scored at a time"
        )
    paths = expand(args.frames)
    fused, *frames = read_pictures([result, *paths])
    try:
        toned = _tmqi(args, paths, fused, frames)
    except ValueError as error:
        if args.times or args.response:
            raise
        warn(f"no TMQI: {error}")
        toned = None
    structure = mef_ssim([frame.pixels for frame in frames], fused.pixels)

    if args.json:
        say(json.dumps({"mef_ssim": structure, "tmqi": toned._asdict() if toned else None}))
        return 0
    say(f"MEF-SSIM  {structure:.4f}")
    if toned:
        parts = f"fidelity {toned.fidelity:.4f}, naturalness {toned.naturalness:.4f}"
        say(f"TMQI      {toned.quality:.4f}  ({parts})")
    return 0


def _tmqi(args: Namespace, paths: list[Path], fused: Picture, frames: list[Picture]) -> TmqiScore:
    times = exposure_times(paths, frames, args.times)
    pixels = [frame.pixels for frame in frames]
    response = load_response(args.response) or CameraResponse.calibrate(pixels, times)
    return tmqi(merge_radiance(pixels, times, response), fused.pixels)
