"""Meter, choose a bracket, shoot it and fuse it, with a connected camera.

gphoto2 is a camera on a USB cable: turn its dial to manual, and fix its ISO and
white balance. picamera2 is a Raspberry Pi's camera module.

The frames of room.jpg go to the folder room-frames, which is removed once the
picture is saved. It stays after an error, and when the camera sends RAW+JPEG.

examples:
  hdrfuse capture --camera gphoto2 -o room.jpg --keep-frames
  hdrfuse capture --camera gphoto2 -o dusk.jpg --interval 30 --longest 4
  hdrfuse capture --camera picamera2 -o film.tif --count 100 --no-align
"""

import itertools
import os
import re
import shutil
import time
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from PIL.ExifTags import IFD, Base
from PIL.TiffImagePlugin import IFDRational
from PIL.TiffTags import RATIONAL

from ..cameras import GPhoto2Camera, Picamera2Camera
from ..exposure import CameraResponse, Shot
from ..exposure.capture import take_bracket
from ..files import Picture, check_output
from ..files.formats import is_radiance, writer_for
from ..files.frames import Loading
from ..files.fusion import Job
from ..files.metadata.directories import Entry
from ..files.metadata.exif import Exif
from ..files.picture import Encoding, Metadata
from .exposures import load_response
from .messages import say, warn
from .options import add_shared_options, shared_keywords
from .shutter import written
from .values import seconds

_CAMERAS = ("gphoto2", "picamera2")


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--camera", required=True, choices=_CAMERAS, help="the kind of camera")
    add("-o", "--output", required=True, type=Path, metavar="OUT", help="a series is numbered")
    add("--keep-frames", action="store_true", help="keep each picture's folder of frames")
    add("--interval", type=seconds, metavar="T", help="start a picture every T seconds")
    add("--count", type=int, metavar="N", help="stop a series after N (default: at Ctrl-C)")
    add("--longest", type=seconds, metavar="T", help="the longest time for a frame of the bracket")
    add_shared_options(parser)


def run(args: Namespace) -> int:
    if args.count is not None and args.count < 1:
        raise ValueError(f"--count must be 1 or more, not {args.count}")
    response, job = load_response(args.response), _job(args)
    job.check(3, args.output)
    is_series = args.interval is not None or args.count is not None
    outputs = _numbered(args.output, job.overwrite) if is_series else iter([args.output])
    first = next(outputs)
    check_output(first, overwrite=job.overwrite, inputs=filter(None, [args.response]))
    outputs = itertools.islice(itertools.chain([first], outputs), args.count)
    with GPhoto2Camera(first.parent) if args.camera == "gphoto2" else Picamera2Camera() as camera:
        for output in _paced(outputs, args.interval or 0):
            with _frames_folder(output, keep=args.keep_frames) as folder:
                frames = _shoot(camera, folder, response, args.longest)
                for message in job.run(list(frames), output):
                    warn(message)
            say(f"{output}: from {', '.join(map(written, frames.values()))}")
    return 0


def _job(args: Namespace) -> Job:
    options = shared_keywords(args)
    encoding = Encoding(*(options.pop(name, None) for name in ("depth", "quality", "compression")))
    overwrite = options.pop("overwrite")
    if not (args.hdr or is_radiance(args.output)):
        options.pop("response", None)  # It still serves to choose the bracket.
    return Job(options, encoding, overwrite, Loading(bracket=False))


def _numbered(output: Path, overwrite: bool) -> Iterator[Path]:
    """A series that is started again goes on from its last picture, unless told to overwrite."""
    check_output(output, overwrite=True)
    pattern = re.compile(rf"{re.escape(output.stem)}-(\d{{4,}}){re.escape(output.suffix)}")
    matches = (pattern.fullmatch(path.name) for path in output.parent.iterdir())
    last = 0 if overwrite else max((int(match[1]) for match in matches if match), default=0)
    return (output.with_stem(f"{output.stem}-{number:04}") for number in itertools.count(last + 1))


def _paced(outputs: Iterator[Path], interval: float) -> Iterator[Path]:
    """Waits for each picture's turn. After one that overran, the rest do not hurry to catch up."""
    due, has_warned = time.monotonic(), False
    for index, output in enumerate(outputs):
        late = time.monotonic() - due
        if late > 0 and index and interval and not has_warned:
            warn(f"a picture took {interval + late:.3g} s, which is longer than --interval")
            has_warned = True
        time.sleep(max(-late, 0))
        due += max(late, 0) + interval
        yield output


@contextmanager
def _frames_folder(output: Path, *, keep: bool) -> Iterator[Path]:
    """A new folder beside the picture, so that no failure can lose what the camera has sent."""
    endings = itertools.chain([""], (f".{number}" for number in itertools.count(2)))
    folders = (output.with_name(f"{output.stem}-frames{ending}") for ending in endings)
    folder = next(folder for folder in folders if not os.path.lexists(folder))
    folder.mkdir()
    try:
        yield folder
    except BaseException:
        if any(folder.iterdir()):
            warn(f"the frames taken so far are in {folder}")
        else:
            folder.rmdir()
        raise
    # Of RAW+JPEG only the JPEG is fused, and the camera may have kept neither.
    if not keep and len({path.suffix for path in folder.iterdir()}) == 1:
        shutil.rmtree(folder)


def _shoot(
    camera: GPhoto2Camera | Picamera2Camera,
    folder: Path,
    response: CameraResponse | None,
    longest: float | None,
) -> dict[Path, float]:
    """The bracket's files and their times."""
    frames = {}

    def keep(name: str, shot: Shot) -> None:
        if isinstance(camera, GPhoto2Camera):
            named = [_move(path, folder / f"{name}{path.suffix}") for path in camera.files]
            frames[named[0]] = shot.exposure_time
        else:
            frames[_write(folder / f"{name}.tif", shot)] = shot.exposure_time

    if isinstance(camera, GPhoto2Camera):
        camera.folder = folder
    for note in take_bracket(camera, response, longest, on_shot=keep).notes:
        warn(note)
    return frames


def _move(path: Path, target: Path) -> Path:
    return path if target.exists() else path.rename(target)


def _write(path: Path, shot: Shot) -> Path:
    """Neither compressed nor flushed: a frame that is not kept need never reach a slow card."""
    exposure = Entry(RATIONAL, IFDRational(round(shot.exposure_time * 1e6), 10**6))
    exif = Exif().with_entries(IFD.Exif, {Base.ExposureTime: exposure}).inherited()
    with path.open("x+b") as file:
        writer_for(path).encode(
            file, Picture(shot.image, Metadata(exif)), Encoding(8, None, "none")
        )
    return path
