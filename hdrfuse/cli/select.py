"""Choose a bracket's three exposure times from one picture of the scene.

Take the picture on automatic exposure, and keep its ISO and aperture for the
bracket. Times are shown to the nearest third of a stop; --json has them exactly.

examples:
  hdrfuse select metering.jpg
  hdrfuse select metering.png --time 1/125 --response camera.json --json
  hdrfuse select metering.jpg --shortest 1/4000 --longest 1/15 --plot clusters.png
"""

import json
import math
from argparse import ArgumentParser, Namespace
from pathlib import Path

from ..exposure import Selection, select_exposures
from ..files import FileError, write_picture
from .drawing import cluster_chart
from .exposures import add_response_option, load_response, read_pictures
from .messages import say, warn
from .shutter import nearest_mark, written, written_stops
from .values import seconds

# Each frame, with the name and the label of the cluster that it serves.
_FRAMES = (("under", "bright", 2), ("normal", "middle", 1), ("over", "dark", 0))


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("picture", type=Path, metavar="PICTURE", help="the metering frame")
    for option, default, meaning in (
        ("--time", None, "the picture's exposure time (default: from its EXIF)"),
        ("--shortest", 0.0, "the camera's shortest time"),
        ("--longest", math.inf, "the longest time that you can use"),
    ):
        parser.add_argument(option, type=seconds, default=default, metavar="T", help=meaning)
    add_response_option(parser, "sRGB")
    parser.add_argument("--json", action="store_true", help="print the result as JSON")
    parser.add_argument(
        "--plot", type=Path, metavar="FILE", help="write a picture of the clusters and histogram"
    )
    parser.add_argument("--overwrite", action="store_true", help="replace the plot if it exists")


def run(args: Namespace) -> int:
    limits = (args.shortest, args.longest)
    if args.shortest > args.longest:
        raise ValueError("--shortest is longer than --longest")
    response = load_response(args.response)
    (picture,) = read_pictures([args.picture])
    metered = args.time or picture.shot.exposure_time
    if metered is None:
        raise FileError(f"{args.picture}: has no exposure time in its EXIF; give it with --time")
    selection = select_exposures(picture.pixels, metered, response=response, limits=limits)

    if args.plot:
        chart = cluster_chart(picture.pixels, selection)
        inputs = filter(None, (args.picture, args.response))
        write_picture(args.plot, chart, overwrite=args.overwrite, inputs=inputs)
    if args.json:
        say(json.dumps(_fields(selection, metered)))
    else:
        _print_table(selection, metered, limits)
    for name, limit in selection.clamped.items():
        warn(f"{name} is clamped to the {limit} time, {written(getattr(selection, name))}")
    return 0


def _print_table(selection: Selection, metered: float, limits: tuple[float, float]) -> None:
    say(f"metered  {written(metered):>10}")
    for name, cluster, label in _FRAMES:
        time, share = getattr(selection, name), selection.shares[label]
        shown = written(nearest_mark(time, limits))
        serves = f"{share:.0%} of the picture, at level {selection.means[label]:.0f}"
        stops = written_stops(time, metered)
        say(f"{name:<9}{shown:>10}  {stops:>8}  {cluster}: {serves if share else 'none'}")
    if not selection.needs_bracket:
        say("No bracket is needed: the normal exposure holds the whole scene.")


def _fields(selection: Selection, metered: float) -> dict[str, object]:
    times = {name: getattr(selection, name) for name, _, _ in _FRAMES}
    return {
        "metered": metered,
        **times,
        "ev": {name: math.log2(time / metered) for name, time in times.items()},
        "clamped": selection.clamped,
        "needs_bracket": selection.needs_bracket,
        "means": selection.means,
        "shares": selection.shares,
        "thresholds": selection.thresholds,
    }
