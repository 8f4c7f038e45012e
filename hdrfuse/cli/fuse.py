"""Fuse the frames of one bracket, in any order, into one picture.

Reads JPEG, PNG, TIFF, WebP, AVIF, JPEG XL, BMP, PNM, HEIC and camera RAW. The
result is upright, and keeps the reference frame's EXIF, XMP and colour space.

examples:
  hdrfuse fuse dark.jpg normal.jpg bright.jpg -o fused.jpg
  hdrfuse fuse IMG_004?.CR2 -o room.tif --no-align
  hdrfuse fuse *.jpg -o sunset.jpg --hdr
  hdrfuse fuse *.dng -o light.exr
  hdrfuse fuse @street.txt -o street.jpg --crop --reference IMG_0042.JPG
"""

import warnings
from argparse import ArgumentParser, Namespace
from pathlib import Path

from .. import files
from ..files.formats import WRITTEN
from ..files.formats.head_start import head_start
from .listfile import expand
from .messages import late_bar
from .options import add_shared_options, shared_keywords


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="+", metavar="FILE", help="a frame, or @LIST: a file with one name a line")
    add("-o", "--output", required=True, metavar="OUT", help=f"ends in .{', .'.join(WRITTEN)}")
    add(
        "--reference",
        metavar="FILE",
        help="the frame that the others follow, by name or by index from 0 "
        "(default: a middle exposure)",
    )
    add_shared_options(parser)


def run(args: Namespace) -> int:
    paths = expand(args.files)
    for folder in filter(Path.is_dir, paths):
        raise files.FileError(f"{folder}: is a folder; name its files, or use hdrfuse batch")
    reference = None if args.reference is None else _index_of(args.reference, paths)
    warnings.simplefilter("always", files.FusionWarning)
    with head_start(paths, args.threads), late_bar("fusing") as progress:
        files.fuse_files(
            paths, args.output, reference=reference, progress=progress, **shared_keywords(args)
        )
    return 0


def _index_of(reference: str, paths: list[Path]) -> int:
    from ..files.reading import count_frames  # not sooner, or it would precede the head start

    if reference.isdecimal():
        return int(reference)
    matches = [path for path in paths if path.resolve() == Path(reference).resolve()]
    matches = matches or [path for path in paths if path.name == reference]
    if len(set(matches)) != 1:
        raise ValueError(f"--reference {reference} does not name one of the frames")
    return count_frames(paths[: paths.index(matches[0])])
