"""See what hdrfuse does, with no files of your own.

Draws a high-contrast scene, lets a simulated camera meter and bracket it, fuses
the frames, and writes the result beside the automatic exposure.

examples:
  hdrfuse demo
  hdrfuse demo -o before-after.png --method paper
"""

import itertools
import os
from argparse import ArgumentParser, Namespace
from pathlib import Path

import numpy as np

from ..demo import draw_scene
from ..exposure import CameraResponse, SimulatedCamera, capture_hdr
from ..files import check_output, write_picture
from .drawing import side_by_side
from .messages import say
from .shutter import nearest_mark, written, written_stops

_DAYLIGHT = 2000  # scales the scene so that its exposure times are those of a real evening


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        metavar="FILE",
        help="default: hdrfuse-demo.jpg, numbered if that name is taken",
    )
    parser.add_argument(
        "--method", choices=("detail", "paper"), default="detail", help="default: detail"
    )
    parser.add_argument("--overwrite", action="store_true", help="replace the output if it exists")


def run(args: Namespace) -> int:
    output = args.output or _default_output(overwrite=args.overwrite)
    check_output(output, overwrite=args.overwrite)
    response = _camera_like_response()
    camera = SimulatedCamera(_DAYLIGHT * draw_scene(), response=response, noise=0.015)
    capture = capture_hdr(camera, response=response, method=args.method)
    panels = [(capture.metering.image, "One exposure"), (capture.image, "hdrfuse, from three")]
    write_picture(output, np.asarray(side_by_side(panels)), overwrite=args.overwrite)

    metered = capture.metering.exposure_time
    say(f"metered  {written(nearest_mark(metered))}")
    for _, time in capture.shots:
        say(f"captured {written(nearest_mark(time)):<9} {written_stops(time, metered)}")
    say(f"wrote    {output}")
    return 0


def _camera_like_response() -> CameraResponse:
    """A display gamma with the S-shaped contrast that cameras give their JPEGs."""
    encoded = np.linspace(0, 1, 256)
    return CameraResponse.from_tone_curve(np.c_[encoded**2.2, encoded**2 * (3 - 2 * encoded)])


def _default_output(*, overwrite: bool) -> Path:
    numbers = itertools.chain([""], (f".{number}" for number in itertools.count(2)))
    paths = (Path(f"hdrfuse-demo{number}.jpg") for number in numbers)
    return next(path for path in paths if overwrite or not os.path.lexists(path))
