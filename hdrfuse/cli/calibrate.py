"""Measure a camera's response from a bracket, for hdrfuse select.

Use three or more frames of a scene with both shadows and highlights, at most
2 EV apart, with one white balance and picture style. The camera may be
hand-held. Times, ISO and aperture come from EXIF.

examples:
  hdrfuse calibrate sweep/*.jpg -o camera.json
  hdrfuse calibrate a.png b.png c.png --times 1/250 1/60 1/15 -o camera.json
"""

import math
from argparse import ArgumentParser, Namespace
from pathlib import Path

from ..exposure import CameraResponse
from ..files import check_output, write_bytes
from .exposures import add_times_option, exposure_times, read_pictures
from .listfile import expand
from .messages import say


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("frames", nargs="+", metavar="FRAME", help="in any order")
    parser.add_argument(
        "-o", "--output", type=Path, required=True, metavar="JSON", help="the file to write"
    )
    add_times_option(parser)
    parser.add_argument("--overwrite", action="store_true", help="replace the output if it exists")


def run(args: Namespace) -> int:
    paths = expand(args.frames)
    check_output(args.output, overwrite=args.overwrite, inputs=paths)
    pictures = read_pictures(paths)
    times = exposure_times(paths, pictures, args.times)
    response = CameraResponse.calibrate([picture.pixels for picture in pictures], times)
    write_bytes(args.output, response.to_json().encode(), overwrite=args.overwrite)
    stops = (response.log_exposure[240] - response.log_exposure[16]) / math.log(2)
    say(f"{args.output}: from {len(times)} frames; levels 16 to 240 span {stops:.1f} EV")
    return 0
